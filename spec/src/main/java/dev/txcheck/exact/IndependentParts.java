package dev.txcheck.exact;

import dev.txcheck.contract.Index;
import dev.txcheck.contract.Predicate;
import dev.txcheck.history.Attempt;
import dev.txcheck.history.Audit;
import dev.txcheck.history.Event;
import dev.txcheck.history.History;
import dev.txcheck.serial.Footprint;
import dev.txcheck.serial.Reply;
import dev.txcheck.serial.State;
import dev.txcheck.serial.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Splits a history into parts that share no row, so that the orders of the parts add up and do not multiply. If one
 * part has no order then the whole has none.
 */
final class IndependentParts {
    private final History history;

    /** The tables whose rows depend on each other, through a predicate, a unique index or DDL. */
    private final Set<String> wholeTables = new HashSet<>();

    /** Each transaction's name, row or table leads towards the one that stands for its part. */
    private final Map<Object, Object> parents = new HashMap<>();

    private IndependentParts(History history) {
        this.history = history;
        history.tables().stream()
                .filter(table -> table.indexes().stream().anyMatch(Index::unique))
                .forEach(table -> wholeTables.add(table.name()));
        for (Attempt attempt : history.attempts()) {
            attempt.events().stream()
                    .filter(event -> !event.footprint().byKey())
                    .forEach(event -> wholeTables.add(event.statement().table()));
        }
        for (Attempt attempt : history.attempts()) {
            attempt.events().forEach(event -> parents.put(partOf(attempt.name()), partOf(touchedBy(event))));
        }
    }

    /** The participants with each part's in an order that explains that part, or null if some part has none. */
    static @Nullable List<Participant> likelyOrder(
            ExactChecker checker, History history, List<Participant> participants) {
        // Whether an abort needs an excuse depends on all who ran beside it, so aborts are left to the whole.
        History commits = history.withAttempts(
                history.attempts().stream().filter(Attempt::mayHaveCommitted).toList());
        List<History> parts = new IndependentParts(commits).split();
        List<Participant> order = new ArrayList<>(participants);
        for (History part : parts.size() > 1 ? parts : List.<History>of()) {
            SearchResult result = checker.explain(part);
            if (result instanceof SearchResult.None) {
                return null;
            } else if (result instanceof SearchResult.Order found) {
                rearrange(order, found.commits());
            }
        }
        return order;
    }

    /** Only the statements that bear on one row. Each order of the whole history gives an order of these. */
    static History about(RowId row, History commits) {
        IndependentParts parts = new IndependentParts(commits);
        Object wanted = parts.touched(row.table(), row.key());
        List<Attempt> attempts = commits.keeping(event -> parts.touchedBy(event).equals(wanted)).attempts().stream()
                .filter(attempt -> !attempt.events().isEmpty())
                .toList();
        return parts.partWith(attempts);
    }

    /** Puts the commits, in their order, into the places that they hold between them. */
    private static void rearrange(List<Participant> order, List<Attempt> commits) {
        Map<String, Participant> byName = new HashMap<>();
        order.stream()
                .filter(participant -> !participant.attempt().isPart())
                .forEach(participant -> byName.put(participant.attempt().name(), participant));
        List<String> names = commits.stream().map(Attempt::name).toList();
        Iterator<String> next = names.iterator();
        order.replaceAll(participant -> !participant.attempt().isPart()
                        && names.contains(participant.attempt().name())
                ? Objects.requireNonNull(byName.get(next.next()))
                : participant);
    }

    private List<History> split() {
        Map<Object, List<Attempt>> parts = new LinkedHashMap<>();
        history.attempts()
                .forEach(attempt -> parts.computeIfAbsent(partOf(attempt.name()), part -> new ArrayList<>())
                        .add(attempt));
        return parts.values().stream().map(this::partWith).toList();
    }

    private History partWith(List<Attempt> attempts) {
        return new History(
                history.tables(),
                attempts,
                history.audits().stream()
                        .map(audit -> narrowed(audit, attempts))
                        .toList());
    }

    /** What the audit read of the rows and tables that these transactions touch. */
    private Audit narrowed(Audit audit, List<Attempt> attempts) {
        Set<Object> touched = new LinkedHashSet<>();
        attempts.forEach(attempt -> attempt.events().forEach(event -> touched.add(touchedBy(event))));
        List<Event> reads = new ArrayList<>();
        for (Event read : audit.reads()) {
            Footprint footprint = read.footprint();
            if (touched.contains(touchedBy(read))) {
                reads.add(read);
            } else if (!footprint.byKey()
                    && footprint.rows() instanceof Predicate.Keys
                    && read.reply() instanceof Reply.Rows all) {
                for (Object each : touched) {
                    if (each instanceof RowId id
                            && id.table().equals(read.statement().table())
                            && footprint.reaches(id.key())) {
                        Reply rows = new Reply.Rows(all.under(id.key()));
                        reads.add(new Event(read.line(), new Statement.Get(id.table(), id.key(), false), rows));
                    }
                }
            }
        }
        return new Audit(audit.line(), audit.time(), audit.afterRecovery(), reads);
    }

    private Object touchedBy(Event event) {
        return touched(event.statement().table(), event.footprint().key());
    }

    /** A row, or in a list the name of a table or of the schema that it lies in. */
    private Object touched(String table, @Nullable Long key) {
        String schema = State.schemaOf(table);
        return key == null || schema != null || wholeTables.contains(table)
                ? List.of(schema == null ? table : schema)
                : new RowId(table, key);
    }

    private Object partOf(Object member) {
        Object part = member;
        for (Object parent = parents.get(part); parent != null && !parent.equals(part); parent = parents.get(part)) {
            part = parent;
        }
        return part;
    }
}
