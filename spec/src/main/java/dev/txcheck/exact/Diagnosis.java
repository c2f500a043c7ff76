package dev.txcheck.exact;

import dev.txcheck.contract.Level;
import dev.txcheck.contract.Quirk;
import dev.txcheck.history.Attempt;
import dev.txcheck.history.Audit;
import dev.txcheck.history.Event;
import dev.txcheck.history.History;
import dev.txcheck.serial.Reply;
import dev.txcheck.serial.SerialTransaction;
import dev.txcheck.serial.State;
import dev.txcheck.verdict.Anomaly;
import dev.txcheck.verdict.Citation;
import dev.txcheck.verdict.Prohibition;
import dev.txcheck.verdict.Violation;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * Explains why no order fits a history. Whatever it claims has been checked against the history, so where it cannot
 * prove a familiar anomaly it shows the replies that conflict.
 */
final class Diagnosis {
    /** Evidence takes it that a commit which was acknowledged before another transaction began also came first. */
    private static final Demand IN_REAL_TIME = new Demand() {
        @Override
        public boolean keepsRealTime() {
            return true;
        }
    };

    private static final int SEARCHED_TRANSACTIONS = 3_000;
    private static final int FEWEST_EDGE_SEARCHES = 12;
    private static final int MANY_TRANSACTIONS = 100;
    private static final int MOST_ORDERED_BY_TIME = 600;

    private final ExactChecker checker;
    private final Level level;
    private final History history;
    private final ReadAnomalies reads;

    /** Each search of a long history is dear, and the shrinker will bring a shorter one. */
    private final Budget edgeSearches;

    /** The history without the transactions that did not commit, which add demands but no states. */
    private final History commitsOnly;

    Diagnosis(ExactChecker checker, History whole) {
        this.checker = checker.forNaming();
        this.level = checker.level();
        this.history = untilFirstFailingAudit(whole);
        this.edgeSearches = new Budget(Math.max(
                FEWEST_EDGE_SEARCHES,
                SEARCHED_TRANSACTIONS / (1 + history.attempts().size())));
        this.reads = new ReadAnomalies(this.checker, history);
        this.commitsOnly = history.withAttempts(
                history.attempts().stream().filter(Attempt::mayHaveCommitted).toList());
    }

    private History untilFirstFailingAudit(History whole) {
        int failing = checker.firstFailingAudit(whole);
        if (failing >= whole.audits().size() - 1) {
            return whole;
        }
        Audit audit = whole.audits().get(failing);
        return whole.before(audit.time()).followedBy(audit);
    }

    Violation violation() {
        return reads.first()
                .or(() -> holds(checker, commitsOnly)
                        ? spuriousAbort().or(() -> Optional.of(conflict()))
                        : Optional.empty())
                .or(this::cycle)
                .or(this::brokenLock)
                .or(this::unsteadyReads)
                .or(this::cycleOfValues)
                .or(this::wrongContents)
                .map(this::notingKeyReuse)
                .orElseGet(() -> notingKeyReuse(conflict()));
    }

    private Optional<Violation> spuriousAbort() {
        for (Attempt attempt : history.attempts()) {
            if (LoneAborts.needsExcuse(attempt, history)) {
                List<Attempt> attempts = new ArrayList<>(commitsOnly.attempts());
                attempts.add(attempt.withFate(Attempt.Fate.ABANDONED));
                boolean readsFit = holds(checker, history.withAttempts(attempts));
                attempts.set(attempts.size() - 1, attempt);
                if (readsFit && checker.explain(history.withAttempts(attempts)) instanceof SearchResult.None) {
                    return Optional.of(Violation.of(Anomaly.SPURIOUS_ABORT, List.of(attempt.citeEnding()), Map.of()));
                }
            }
        }
        return Optional.empty();
    }

    /** An edge is forced if it holds in every order in which the transactions read committed rows. */
    private Optional<Violation> cycle() {
        History plain = commitsOnly.withoutLocks();
        for (Level base : List.of(Level.STRONG_READ_COMMITTED, Level.READ_COMMITTED)) {
            ExactChecker weak = checker.at(base);
            if (weak.explain(plain, IN_REAL_TIME) instanceof SearchResult.Order order) {
                // The evidence quotes the reads as they were made, locks and all.
                List<Attempt> commits = order.commits().stream()
                        .map(commit ->
                                commitsOnly.attempts().get(plain.attempts().indexOf(commit)))
                        .toList();
                return shortestCycle(
                        commits,
                        Dependencies.of(new SearchResult.Order(commits, order.states())),
                        edge -> isForced(edge, weak, plain));
            }
        }
        return Optional.empty();
    }

    /** An edge to or from a commit in doubt is forced only if no order leaves that commit out. */
    private boolean isForced(Edge edge, ExactChecker weak, History plain) {
        for (Attempt end : List.of(edge.from(), edge.to())) {
            if (end.fate() == Attempt.Fate.IN_DOUBT && !isRuledOut(leavingOut(end), edge.row(), weak, plain)) {
                return false;
            }
        }
        return edge.exceptions().stream().allMatch(exception -> isRuledOut(exception, edge.row(), weak, plain));
    }

    /** Hundreds of commits to other rows can make the search give up, so in a long history it first leaves them out. */
    private boolean isRuledOut(Demand demand, @Nullable RowId row, ExactChecker weak, History plain) {
        Predicate<History> hasNoSuchOrder =
                part -> weak.search(part, Participant.of(part), inRealTime(demand)) instanceof SearchResult.None;
        boolean isLong = plain.attempts().size() > MANY_TRANSACTIONS;
        return edgeSearches.spend()
                && ((isLong && row != null && hasNoSuchOrder.test(IndependentParts.about(row, plain)))
                        || hasNoSuchOrder.test(plain));
    }

    private static Demand leavingOut(Attempt doubt) {
        return new Demand() {
            @Override
            public boolean admits(Place place) {
                return !place.attempt().name().equals(doubt.name());
            }
        };
    }

    private static Demand inRealTime(Demand demand) {
        return new Demand() {
            @Override
            public boolean keepsRealTime() {
                return true;
            }

            @Override
            public boolean admits(Place place) {
                return demand.admits(place);
            }
        };
    }

    /** Dirty reads and writes leave no order even at read committed, but the values can still show their cycle. */
    private Optional<Violation> cycleOfValues() {
        List<Attempt> commits = Participant.of(commitsOnly).stream()
                .filter(participant -> participant.role() == Participant.Role.COMMIT)
                .map(Participant::attempt)
                .toList();
        return shortestCycle(commits, new Provenance(commitsOnly).edges(), edge -> true);
    }

    /** Real time is brought in only if there is no cycle without it. Its edges number the square of the commits. */
    private Optional<Violation> shortestCycle(List<Attempt> commits, List<Edge> edges, Predicate<Edge> isForced) {
        return new Cycles(level, commits, edges).shortest(isForced).or(() -> {
            if (commits.size() > MOST_ORDERED_BY_TIME) {
                return Optional.empty();
            }
            List<Edge> all = new ArrayList<>(Edge.ofRecency(commits, level.recency()));
            return all.isEmpty() || !all.addAll(edges)
                    ? Optional.empty()
                    : new Cycles(level, commits, all).shortest(isForced);
        });
    }

    private Optional<Violation> brokenLock() {
        History plain = history.withoutLocks();
        return !plain.equals(history) && holds(checker, plain)
                ? Optional.of(Violation.of(Anomaly.LOCK_NOT_HELD, new Conflict(checker, history).citations(), Map.of()))
                : Optional.empty();
    }

    /** Two levels add one rule each to read committed, and what only that rule forbids need not show as a cycle. */
    private Optional<Violation> unsteadyReads() {
        boolean realTime = level.recency() == Level.Recency.REAL_TIME;
        Level itemCut = realTime ? Level.STRONG_ITEM_CUT_ISOLATION : Level.ITEM_CUT_ISOLATION;
        Level byStatement = realTime ? Level.STRONG_STATEMENT_READ_COMMITTED : Level.STATEMENT_READ_COMMITTED;
        for (Level broken : List.of(itemCut, byStatement)) {
            if (history.attempts().stream().anyMatch(attempt -> attempt.ruleAt(level) == broken.rule())
                    && checker.at(broken).explain(history) instanceof SearchResult.None
                    && holds(checker.withoutIsolation(), history)) {
                Anomaly name = broken == itemCut ? Anomaly.NON_REPEATABLE_READ : Anomaly.INCONSISTENT_STATEMENT;
                List<Citation> cited = new Conflict(checker.at(broken), history).citations();
                Mismatch mismatch = cited.size() > 1 ? null : firstMismatchInCommitOrder(cited);
                return Optional.of(Violation.of(name, cited, mismatch == null ? Map.of() : mismatch.details()));
            }
        }
        return Optional.empty();
    }

    /** The transactions can be explained, but then the audit should have read something else. */
    private Optional<Violation> wrongContents() {
        if (history.audits().isEmpty()) {
            return Optional.empty();
        }
        Audit audit = history.audits().get(history.audits().size() - 1);
        History unaudited = commitsOnly.before(audit.time());
        ExactChecker weak = checker.withoutIsolation();
        ExactChecker explaining = holds(checker, unaudited) || holds(weak, commitsOnly) ? checker : weak;
        return AuditMismatch.of(audit, explaining, unaudited).map(mismatch -> mismatch.as(Anomaly.LOST_WRITE));
    }

    private Violation conflict() {
        Conflict conflict = new Conflict(checker, history);
        return reads.in(conflict).orElseGet(() -> {
            Mismatch mismatch = firstMismatchInCommitOrder(conflict.citations());
            return Violation.of(
                    nameOf(conflict, mismatch), conflict.citations(), mismatch == null ? Map.of() : mismatch.details());
        });
    }

    /** Writes that cannot all have succeeded have broken the rule by which the serial model aborts one of them. */
    private static Anomaly nameOf(Conflict conflict, @Nullable Mismatch mismatch) {
        Reply expected = mismatch == null ? Reply.OK : mismatch.expected().reply();
        if (expected.equals(Reply.Aborted.CATALOG)) {
            return Anomaly.CATALOG_CONFLICT;
        }
        return expected.equals(Reply.Aborted.DUPLICATE_KEY) && conflict.reads.isEmpty()
                ? Anomaly.DUPLICATE_KEY
                : Anomaly.NO_ORDER;
    }

    private record Mismatch(String actor, Event expected, Event actual) {
        Map<Violation.Detail, String> details() {
            return Map.of(
                    Violation.Detail.EXPECTED,
                    actor + " " + expected.cite(actor).text()
                            + ", had they run one at a time in the order of their commits",
                    Violation.Detail.ACTUAL,
                    actor + " " + actual.cite(actor).text());
        }
    }

    /** No one reply need be the wrong one, but it helps to see where the likeliest order goes wrong. */
    private @Nullable Mismatch firstMismatchInCommitOrder(List<Citation> cited) {
        SerialTransaction serial = new SerialTransaction(State.of(history.tables()));
        for (Participant participant : Participant.of(commitsOnly)) {
            String name = participant.attempt().name();
            for (Event event : participant.attempt().events()) {
                Event expected = new Event(event.line(), event.statement(), event.replayOn(serial));
                if (!expected.equals(event) && cited.contains(event.cite(name))) {
                    return new Mismatch(name, expected, event);
                }
            }
        }
        return null;
    }

    /** Key reuse is to blame if snapshot isolation would hold but for it, and the evidence is not of a skew beside it. */
    private Violation notingKeyReuse(Violation found) {
        if (!level.implies(Level.SNAPSHOT_ISOLATION)
                || Prohibition.of(found.kind(), Level.STRONG_SNAPSHOT_ISOLATION) == Prohibition.NEVER) {
            return found;
        }
        ExactChecker snapshots = checker.at(Level.STRONG_SNAPSHOT_ISOLATION);
        if (!holds(snapshots.with(Set.of(Quirk.KEY_REUSE)), history) || holds(snapshots.with(Set.of()), history)) {
            return found;
        }
        List<Anomaly> names = new ArrayList<>(List.of(Anomaly.KEY_REUSE));
        if (!found.cycle().isEmpty() || found.kind() == Anomaly.DUPLICATE_KEY) {
            names.add(found.anomalies().get(found.anomalies().size() - 1));
        }
        return new Violation(names, found.cycle(), found.citations(), found.details());
    }

    private static boolean holds(ExactChecker checker, History history) {
        return checker.explain(history) instanceof SearchResult.Order;
    }
}
