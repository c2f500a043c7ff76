package dev.txcheck.exact;

import dev.txcheck.contract.Predicate;
import dev.txcheck.contract.Quirk;
import dev.txcheck.contract.Row;
import dev.txcheck.contract.Table;
import dev.txcheck.contract.Values;
import dev.txcheck.history.Event;
import dev.txcheck.serial.Footprint;
import dev.txcheck.serial.Reply;
import dev.txcheck.serial.State;
import dev.txcheck.serial.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Replays a transaction below snapshot isolation, where its statements may take rows from several states. A read
 * shows which version it took. A write by predicate shows only a count, so the replay chooses, and is run again for
 * each choice.
 */
final class RowwiseReplay {
    /** What a change does to one row. Without values, it deletes it. */
    private record Hit(long key, @Nullable Values values) {}

    private static final Footprint ANY_ROW_IN_THE_WAY = Footprint.of(Footprint.Kind.INSERT, Predicate.ALL);

    private final Visibility visibility;
    private final Choices choices;
    private final @Nullable Focus focus;
    private final Map<String, TableView> tables = new HashMap<>();
    private final Set<String> createdSchemas = new HashSet<>();

    /** At {@code statement-read-committed}, the number of the state that the latest statement saw. */
    private int statementState;

    RowwiseReplay(Visibility visibility, Choices choices) {
        this(visibility, choices, null);
    }

    /** With a focus, only what the transaction saw of that key is judged, and it cannot be committed. */
    RowwiseReplay(Visibility visibility, Choices choices, @Nullable Focus focus) {
        this.focus = focus;
        this.visibility = visibility;
        this.choices = choices;
    }

    boolean explains(List<Event> events) {
        for (Event event : events) {
            if (!explains(event)) {
                return false;
            }
        }
        return true;
    }

    /** The state after the transaction's writes, or null if they do not apply to the given one. */
    @Nullable
    State commitOn(State before) {
        State state = before;
        for (String schema : createdSchemas) {
            if (state.schemas().contains(schema)) {
                return null;
            }
            state = state.withSchema(schema);
        }
        for (TableView table : tables.values()) {
            state = state == null ? null : table.own.applyTo(state);
        }
        return state;
    }

    boolean explains(Event event) {
        Statement statement = event.statement();
        if (focus != null && !focus.table().equals(statement.table())) {
            return true;
        }
        return statement.accept(new Step(event));
    }

    /** Replays one statement, and says whether its reply can be explained. */
    private final class Step implements Statement.Visitor<Boolean> {
        private final Event event;
        private final TableView table;

        Step(Event event) {
            this.event = event;
            this.table = tables.computeIfAbsent(
                    event.statement().table(), name -> new TableView(name, visibility, () -> statementState));
        }

        @Override
        public Boolean visit(Statement.Get get) {
            return read();
        }

        @Override
        public Boolean visit(Statement.Scan scan) {
            return read();
        }

        @Override
        public Boolean visit(Statement.Lookup lookup) {
            return read();
        }

        @Override
        public Boolean visit(Statement.LockingScan scan) {
            return read();
        }

        @Override
        public Boolean visit(Statement.OrderedScan scan) {
            return read()
                    && event.reply() instanceof Reply.Sequence sequence
                    && event.rows().stream().allMatch(event.statement().footprint()::finds)
                    && scan.firstOf(sequence.rows()).equals(sequence);
        }

        @Override
        public Boolean visit(Statement.InsertIfAbsent insert) {
            return event.wrote() ? insert() : fits() && isTaken(insert.row().key());
        }

        @Override
        public Boolean visit(Statement.Upsert upsert) {
            long key = upsert.key();
            boolean mayBeFree = !isJudged(key) || table.mayMiss(key, event.footprint());
            boolean mayBeTaken = !table.findable(key, event.footprint()).isEmpty();
            if (!mayBeTaken || (mayBeFree && choices.choose(2) == 1)) {
                return insert();
            }
            return fits() && isTaken(key) && apply(table, List.of(new Hit(key, upsert.values())), 0);
        }

        @Override
        public Boolean visit(Statement.Insert insert) {
            return insert();
        }

        @Override
        public Boolean visit(Statement.InsertWithSurrogateKey insert) {
            return insert();
        }

        @Override
        public Boolean visit(Statement.Update update) {
            return change();
        }

        @Override
        public Boolean visit(Statement.Delete delete) {
            return change();
        }

        @Override
        public Boolean visit(Statement.UpdateWhere update) {
            return change();
        }

        @Override
        public Boolean visit(Statement.DeleteWhere delete) {
            return change();
        }

        @Override
        public Boolean visit(Statement.CreateSchema create) {
            return createdSchemas.add(create.table());
        }

        @Override
        public Boolean visit(Statement.CreateTable create) {
            return (visibility.uncommitted() || isCreatable(create.table()))
                    && done(() -> table.own.create(create.definition()));
        }

        @Override
        public Boolean visit(Statement.DropTable drop) {
            return fits() && done(table.own::drop);
        }

        @Override
        public Boolean visit(Statement.Truncate truncate) {
            return fits() && done(table.own::truncate);
        }

        @Override
        public Boolean visit(Statement.CreateIndex create) {
            return fits() && done(() -> table.own.setIndex(create.index().column(), create.index()));
        }

        @Override
        public Boolean visit(Statement.DropIndex drop) {
            return fits() && done(() -> table.own.setIndex(drop.column(), null));
        }

        private boolean read() {
            Reply.Rows reply = new Reply.Rows(event.rows());
            return fits() && inEarliestState(() -> explainsRead(table, event.footprint(), reply));
        }

        private boolean isTaken(long key) {
            return !isJudged(key)
                    || (!table.findable(key, event.footprint()).isEmpty() && done(() -> table.found(key)));
        }

        private boolean insert() {
            Footprint insert = event.footprint();
            long key = Objects.requireNonNull(insert.key());
            return fits() && insertRow(table, key, insert.constants()) && staysUnique(table, key, insert.constants());
        }

        private boolean change() {
            return fits()
                    && event.reply() instanceof Reply.Count count
                    && chooseState(count.rows())
                    && explainsChange(table, event.footprint(), count.rows());
        }

        /** Only for a write by predicate that finds rows does the effect depend on the state that it sees. */
        private boolean chooseState(int count) {
            Footprint change = event.footprint();
            Long key = change.key();
            if (!visibility.oneStateForEachStatement() || visibility.has(Quirk.CURRENT_READS)) {
                return true;
            } else if (count == 0) {
                return inEarliestState(
                        () -> table.keys(change.rows()).stream().allMatch(each -> table.mayMiss(each, change)));
            } else if (key != null) {
                return inEarliestState(() -> !table.findable(key, change).isEmpty());
            }
            List<State> states = visibility.states();
            String name = event.statement().table();
            int[] different = IntStream.range(statementState, states.size())
                    .filter(state -> state == statementState
                            || !State.sameVersion(
                                    states.get(state).table(name),
                                    states.get(state - 1).table(name)))
                    .toArray();
            statementState = different[choices.choose(different.length)];
            return true;
        }

        private boolean fits() {
            return visibility.uncommitted()
                    || table.definitions().stream()
                            .anyMatch(definition ->
                                    definition != null && event.statement().fits(definition));
        }

        private boolean isCreatable(String name) {
            return table.definitions().contains(null)
                    && (createdSchemas.contains(State.schemaOf(name))
                            || visibility.states().stream().anyMatch(state -> state.hasSchemaOf(name)));
        }

        private static boolean done(Runnable change) {
            change.run();
            return true;
        }
    }

    /** If each statement sees one state, the earliest that fits leaves the most to the later statements. */
    private boolean inEarliestState(BooleanSupplier fits) {
        while (!fits.getAsBoolean()) {
            if (!visibility.oneStateForEachStatement()
                    || ++statementState == visibility.states().size()) {
                return false;
            }
        }
        return true;
    }

    private boolean explainsRead(TableView table, Footprint read, Reply.Rows reply) {
        List<Row> rows = reply.rows();

        Set<Long> returned = new HashSet<>();
        List<Row> judged = focus == null ? rows : reply.under(focus.key());
        for (Row row : judged) {
            boolean explained = table.mayReturn(row, read) && returned.add(row.key());
            if (!explained && !table.isGhost(row)) {
                return false;
            }
            if (read.byKey()) {
                // A get returns one row, so a ghost can hide the transaction's own.
                returned.add(row.key());
            }
        }
        for (long key : visibility.uncommitted() ? table.own.keys() : table.keys(read.rows())) {
            if (isJudged(key) && !returned.contains(key) && !table.mayMiss(key, read)) {
                return false;
            }
        }
        judged.forEach(row -> table.returned(row, read));
        return true;
    }

    private boolean explainsChange(TableView table, Footprint change, int count) {
        List<Hit> hits = new ArrayList<>();
        for (long key :
                focus == null ? table.likeliestKeysFirst(change.rows(), count) : focus.sourcesReachedBy(change)) {
            List<@Nullable Hit> options = hits.size() < count ? possibleHits(table, change, key) : new ArrayList<>();
            if (!isJudged(key) || table.mayMiss(key, change)) {
                options.add(null);
            }
            if (options.isEmpty()) {
                return false;
            }
            Hit hit = options.get(choices.choose(options.size()));
            if (hit != null) {
                hits.add(hit);
            }
        }
        boolean countsAllRows = focus == null || change.rows().equals(new Predicate.Keys(focus.key(), focus.key()));
        return (!countsAllRows || hits.size() == count) && apply(table, hits, change.keyShift());
    }

    private boolean apply(TableView table, List<Hit> hits, long shift) {
        for (Hit hit : hits) {
            table.found(hit.key());
            table.writing(hit.key());
            if (hit.values() == null || shift != 0) {
                table.own.delete(hit.key());
            } else {
                table.own.update(hit.key(), hit.values());
            }
        }
        return hits.stream()
                        .allMatch(hit ->
                                shift == 0 || hit.values() == null || insertRow(table, hit.key() + shift, hit.values()))
                && hits.stream()
                        .allMatch(hit -> hit.values() == null
                                || visibility.uncommitted()
                                || staysUnique(
                                        table,
                                        hit.key() + shift,
                                        shift == 0 ? table.newAmong(hit.key(), hit.values()) : hit.values()));
    }

    private static List<@Nullable Hit> possibleHits(TableView table, Footprint change, long key) {
        List<@Nullable Hit> hits = new ArrayList<>();
        for (Row version : table.findable(key, change)) {
            Values written = change.writtenIn(version);
            // A row that moves takes all its columns along.
            boolean moves = change.keyShift() != 0;
            Hit hit = new Hit(key, written != null && moves ? version.values().with(written) : written);
            if (!hits.contains(hit)) {
                hits.add(hit);
            }
        }
        return hits;
    }

    private boolean isJudged(long key) {
        return focus == null || focus.key() == key;
    }

    private boolean insertRow(TableView table, long key, Values values) {
        if (isJudged(key) && !table.mayMiss(key, ANY_ROW_IN_THE_WAY)) {
            return false;
        }
        table.writing(key);
        table.own.insert(key, values);
        return true;
    }

    /** The commit checks uniqueness again. This catches a duplicate that the transaction itself later removes. */
    private boolean staysUnique(TableView table, long key, Values written) {
        for (int i = 0; !visibility.uncommitted() && i < written.size(); i++) {
            String column = written.column(i);
            Object value = written.value(i);
            if (value != null && table.definitions().stream().allMatch(each -> isUnique(each, column))) {
                Footprint same = Footprint.of(Footprint.Kind.INSERT, new Predicate.Between(column, value, value));
                if (!table.keysWith(column, value).stream()
                        .allMatch(other -> other == key || table.mayMiss(other, same))) {
                    return false;
                }
            }
        }
        return true;
    }

    private static boolean isUnique(@Nullable Table table, String column) {
        return table != null
                && table.indexes().stream()
                        .anyMatch(index -> index.unique() && index.column().equals(column));
    }
}
