package dev.txcheck.exact;

import dev.txcheck.contract.Level;
import dev.txcheck.contract.Quirk;
import dev.txcheck.history.Attempt;
import dev.txcheck.history.Audit;
import dev.txcheck.history.History;
import dev.txcheck.serial.State;
import dev.txcheck.verdict.Verdict;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Judges histories at one level.
 *
 * @param budget how many replays of a transaction one search may make before it gives up
 */
public record ExactChecker(Level level, Set<Quirk> quirks, long budget) {
    private static final long DEFAULT_BUDGET = 2_000_000;
    private static final long FIRST_BUDGET = 3_000;
    private static final long GUIDED_BUDGET = 50_000;

    private static final int FIRST_BREADTH = 8;
    private static final int WIDENING = 16;

    public ExactChecker {
        level.requireFor(Level.Scope.SCENARIOS);
    }

    public ExactChecker(Level level, Set<Quirk> quirks) {
        this(level, quirks, DEFAULT_BUDGET);
    }

    public ExactChecker(Level level) {
        this(level, Set.of());
    }

    public Verdict check(History history) {
        return verdict(history, explain(history));
    }

    /** The verdict on a history that has been searched already. */
    public Verdict verdict(History history, SearchResult result) {
        if (result instanceof SearchResult.Order order) {
            return new Verdict.Valid(order.names());
        }
        return result instanceof SearchResult.None
                ? new Verdict.Invalid(new Diagnosis(this, history).violation())
                : new Verdict.Unknown(budget + " replays in the search for an order");
    }

    /** Searches for an order, without naming what is wrong if there is none. */
    public SearchResult explain(History history) {
        return explain(history, Demand.NONE);
    }

    /** Searches among the orders in which the given transactions come one after another. */
    public SearchResult explain(History history, List<Attempt> inOrder) {
        return explain(history, Demand.inOrder(inOrder));
    }

    SearchResult explain(History history, Demand demand) {
        List<Participant> participants = Participant.of(history);
        if (level.recency() == Level.Recency.REAL_TIME && level.rule().implies(Level.Rule.SNAPSHOT_ISOLATION)) {
            participants = Participant.withReadersEarly(participants);
        }
        SearchResult result =
                within(FIRST_BUDGET + 2 * Budget.ofOnePass(participants)).search(history, participants, demand);
        return result instanceof SearchResult.OutOfBudget && budget > FIRST_BUDGET
                ? explainLarge(history, demand)
                : result;
    }

    /** A plain search can take for ever to undo an early mistake, so this first looks for guidance. */
    SearchResult explainLarge(History history, Demand demand) {
        List<Participant> byEnd = Participant.of(history);
        // Real time leaves few orders to try, and each of them is one at this level too.
        ExactChecker inRealTime =
                at(weakestThat(other -> other.implies(level) && other.recency() == Level.Recency.REAL_TIME));
        // One transaction's unlikely effect is found sooner than every order of a long history is ruled out.
        SearchResult result =
                inRealTime.within(GUIDED_BUDGET).search(history, byEnd, demand, FIRST_BREADTH * WIDENING * WIDENING);
        if (result instanceof SearchResult.OutOfBudget) {
            result = inRealTime.within(GUIDED_BUDGET).search(history, byEnd, demand);
        }
        if (result instanceof SearchResult.Order
                || (result instanceof SearchResult.None && inRealTime.level == level)) {
            return result;
        }
        // Provenance knows no quirks.
        List<Participant> likely = quirks.isEmpty() ? Precedences.likelyOrder(level, history, byEnd) : byEnd;
        if (likely == null) {
            return new SearchResult.None();
        }
        result = within(GUIDED_BUDGET).search(history, likely, demand);
        if (!(result instanceof SearchResult.OutOfBudget)) {
            return result;
        }
        likely = IndependentParts.likelyOrder(this, history, likely);
        result = likely == null ? new SearchResult.None() : search(history, likely, demand);
        // Every level allows a serial order, and the search for one can remember its dead ends.
        if (result instanceof SearchResult.OutOfBudget
                && !OrderSearch.remembersDeadEnds(level, level.rule() == Level.Rule.SERIALIZABLE)
                && at(Level.SERIALIZABLE).search(history, byEnd, demand) instanceof SearchResult.Order order) {
            return order;
        }
        return result;
    }

    /** In a history without an order, the position of the first audit up to which there is none, or else of the last. */
    public int firstFailingAudit(History history) {
        int low = 0;
        int high = Math.max(0, history.audits().size() - 1);
        while (low < high) {
            int middle = (low + high) / 2;
            Audit audit = history.audits().get(middle);
            if (explain(history.before(audit.time()).followedBy(audit)) instanceof SearchResult.None) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }

    private static Level weakestThat(Predicate<Level> fits) {
        return Level.Scope.SCENARIOS.levels().stream().filter(fits).findFirst().orElseThrow();
    }

    /** Up to so many of the states in which the history can end. There are none if nothing explains it. */
    public EndStates endStates(History history, int most) {
        Set<State> found = new LinkedHashSet<>();
        SearchResult result = forNaming().search(history, Participant.of(history), new Demand() {
            @Override
            public boolean accepts(State last) {
                return found.add(last) && found.size() > most;
            }
        });
        if (found.isEmpty()
                && result instanceof SearchResult.OutOfBudget
                && explain(history) instanceof SearchResult.Order order) {
            found.add(order.last());
        }
        return new EndStates(found.stream().limit(most).toList(), result instanceof SearchResult.None);
    }

    /** States in which a history can end, and whether they are all that there are. */
    public record EndStates(List<State> states, boolean complete) {}

    SearchResult search(History history, List<Participant> participants, Demand demand) {
        return search(history, participants, demand, FIRST_BREADTH);
    }

    private SearchResult search(History history, List<Participant> participants, Demand demand, long firstBreadth) {
        // A transaction can have very many unlikely effects, so all orders are tried with the likely ones first.
        for (long breadth = firstBreadth; ; breadth *= WIDENING) {
            OrderSearch search = new OrderSearch(this, history, participants, demand, breadth);
            SearchResult result = search.run();
            if (!(result instanceof SearchResult.None) || !search.leftChoicesOut()) {
                return result;
            }
        }
    }

    private ExactChecker within(long most) {
        return new ExactChecker(level, quirks, Math.min(budget, most));
    }

    public ExactChecker at(Level other) {
        return new ExactChecker(other, quirks, budget);
    }

    /** A checker that asks only for committed rows, and for recent ones if this one does. */
    public ExactChecker withoutIsolation() {
        if (level == Level.READ_UNCOMMITTED) {
            return this;
        }
        return at(level.recency() == Level.Recency.REAL_TIME ? Level.STRONG_READ_COMMITTED : Level.READ_COMMITTED);
    }

    /** A checker for the searches that only choose a name, where giving up early costs nothing but precision. */
    public ExactChecker forNaming() {
        return within(20_000);
    }

    /**
     * For a history that this checker finds valid, a set of its quirks of which none can be spared. It is empty unless a short
     * search shows that one is needed, since to refute a long history can take minutes and changes no verdict.
     */
    public Set<Quirk> quirksNeededBy(History history) {
        if (quirks.isEmpty() || !(with(Set.of()).forNaming().explain(history) instanceof SearchResult.None)) {
            return Set.of();
        }
        Set<Quirk> needed = EnumSet.copyOf(quirks);
        for (Quirk quirk : EnumSet.copyOf(quirks)) {
            needed.remove(quirk);
            if (!(with(needed).forNaming().explain(history) instanceof SearchResult.Order)) {
                needed.add(quirk);
            }
        }
        return needed;
    }

    ExactChecker with(Set<Quirk> others) {
        return new ExactChecker(level, Set.copyOf(others), budget);
    }
}
