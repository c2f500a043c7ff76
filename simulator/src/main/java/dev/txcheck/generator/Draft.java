package dev.txcheck.generator;

import dev.txcheck.contract.Assignments;
import dev.txcheck.contract.Capability;
import dev.txcheck.contract.Index;
import dev.txcheck.contract.Predicate;
import dev.txcheck.contract.Row;
import dev.txcheck.contract.Table;
import dev.txcheck.contract.Values;
import dev.txcheck.scenario.Action;
import dev.txcheck.serial.State;
import dev.txcheck.serial.Statement;
import dev.txcheck.serial.TableState;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The statements of one transaction, each drawn to fit what those before it have left. */
final class Draft {
    static final String UNNAMED = "T";
    private static final int DEEPEST_SAVEPOINT = 3;
    private static final List<Kind> KINDS = List.of(Kind.values());

    /** Each kind of statement, with what it needs and how often a case includes it. */
    enum Kind {
        GET(null, 75),
        GET_FOR_UPDATE(Capability.READ_FOR_UPDATE, 20),
        SCAN(Capability.SCAN, 50),
        SCAN_FOR_UPDATE(Capability.SCAN_FOR_UPDATE, 15),
        SCAN_FOR_SHARE(Capability.SCAN_FOR_SHARE, 12),
        ORDERED_SCAN(Capability.ORDERED_SCANS, 20),
        /** An insert-if-absent of a key that is taken, which therefore only reads. */
        INSERT_IN_VAIN(Capability.INSERT_IF_ABSENT, 10),
        LOOKUP(Capability.SECONDARY_INDEXES, 75),
        INSERT(null, 55),
        UPDATE(null, 70),
        DELETE(null, 45),
        /** Deletes a row that is there, or inserts one that is not. */
        TOGGLE(null, 40),
        /** Two of those on one key, which leaves it as taken or as free as it was. */
        TOGGLE_TWICE(null, 30),
        UPSERT(Capability.UPSERT, 20),
        INSERT_IF_ABSENT(Capability.INSERT_IF_ABSENT, 15),
        /** A write that is meant to meet a duplicate, perhaps halfway, in a transaction that then goes on. */
        FAILING_WRITE(Capability.STATEMENT_ROLLBACK, 15),
        /** A few statements behind a savepoint, which as a rule are rolled back. */
        SAVEPOINT(Capability.SAVEPOINTS, 15),
        UPDATE_WHERE(Capability.PREDICATE_WRITES, 40),
        DELETE_WHERE(Capability.PREDICATE_WRITES, 15),
        DROP_TABLE(Capability.DROP_TABLE, 6),
        TRUNCATE(Capability.TRUNCATE, 6),
        ALTER_INDEX(Capability.INDEX_DDL, 12),
        /** Drops a table and creates one of its name. */
        REPLACE_TABLE(Capability.DROP_TABLE, 1),
        /** Drops an index and creates one on its column, or the other way round. */
        ALTER_INDEX_TWICE(Capability.INDEX_DDL, 1);

        private final @Nullable Capability needs;
        private final int percentOfCases;

        Kind(@Nullable Capability needs, int percentOfCases) {
            this.needs = needs;
            this.percentOfCases = percentOfCases;
        }

        /** How much of a case's mix it makes up, which is often nothing. */
        int drawWeight(Dice dice, Set<Capability> capabilities) {
            return isOfferedBy(capabilities) && dice.percent(percentOfCases) ? dice.between(1, 4) : 0;
        }

        boolean isOfferedBy(Set<Capability> capabilities) {
            return needs == null || capabilities.contains(needs);
        }

        boolean isDdl() {
            return needs == Capability.DROP_TABLE || needs == Capability.TRUNCATE || needs == Capability.INDEX_DDL;
        }

        static boolean anyDdl(Set<Capability> capabilities) {
            return capabilities.contains(Capability.CREATE_TABLE)
                    || DROP_TABLE.isOfferedBy(capabilities)
                    || TRUNCATE.isOfferedBy(capabilities)
                    || ALTER_INDEX.isOfferedBy(capabilities);
        }

        boolean onlyReads() {
            return compareTo(LOOKUP) <= 0;
        }
    }

    /** What one or two statements are about. The table and the key are positions among those of the episode. */
    record Access(Kind kind, int table, int position, Reach reach) {
        Access(Kind kind, int table, int position) {
            this(kind, table, position, Reach.ANY);
        }
    }

    /** Which predicate a statement that has one finds the key's row by. */
    enum Reach {
        ANY,
        /** The row's value in one column, with an index if there is one. */
        VALUE,
        /** A value that no row is likely to have. */
        FREE_VALUE,
        /** One that holds a good part of the table. */
        WIDE,
        /** That of the statement before. */
        SAME
    }

    /** What a table probably holds. It need not be right: it is there so that most statements do something. */
    static final class ExpectedTable {
        Table table;
        boolean exists;
        boolean schemaExists;
        /** The row at each position, or null. */
        @Nullable
        Values[] rows = new Values[0];

        ExpectedTable(Table table, boolean exists) {
            this.table = table;
            this.exists = exists;
        }

        private ExpectedTable copy() {
            ExpectedTable copy = new ExpectedTable(table, exists);
            copy.schemaExists = schemaExists;
            copy.rows = rows.clone();
            return copy;
        }

        /** Takes over what a transaction changed, between these two views of its own. */
        private void apply(ExpectedTable before, ExpectedTable after) {
            for (int position = 0; position < rows.length; position++) {
                if (!State.sameVersion(before.rows[position], after.rows[position])) {
                    rows[position] = after.rows[position];
                }
            }
            schemaExists |= after.schemaExists;
            if (before.exists != after.exists || !State.sameVersion(before.table, after.table)) {
                table = after.table;
                exists = after.exists;
            }
        }
    }

    final List<Access> accesses = new ArrayList<>();
    /** They are all {@link #UNNAMED}'s, until a schedule gives them a transaction. */
    final List<Action> lines = new ArrayList<>();

    private final Dice dice;
    private final Set<Capability> capabilities;
    private final Tables definitions;
    private final Data data;
    private final List<ExpectedTable> atStart = new ArrayList<>(3);
    private final List<ExpectedTable> tables = new ArrayList<>(3);
    private Predicate lastPredicate = Predicate.ALL;
    private int savepoints;
    private int savepointDepth;

    Draft(Dice dice, Set<Capability> capabilities, Tables definitions, Data data, List<ExpectedTable> committed) {
        this.dice = dice;
        this.capabilities = capabilities;
        this.definitions = definitions;
        this.data = data;
        for (ExpectedTable expected : committed) {
            atStart.add(expected.copy());
            tables.add(expected.copy());
        }
    }

    boolean holds(int table, int position) {
        return tables.get(table).rows[position] != null;
    }

    void applyTo(List<ExpectedTable> committed) {
        for (int table = 0; table < committed.size(); table++) {
            committed.get(table).apply(atStart.get(table), tables.get(table));
        }
    }

    void add(Access access) {
        accesses.add(access);
        ExpectedTable expected = tables.get(access.table());
        boolean creates = capabilities.contains(Capability.CREATE_TABLE);
        if (!expected.exists && creates && dice.percent(85)) {
            send(create(expected));
        } else if (access.kind() == Kind.SAVEPOINT) {
            addBehindSavepoint(access);
        } else if (access.kind() == Kind.FAILING_WRITE) {
            lines.add(new Action.Execute(UNNAMED, statement(access.kind(), access), Action.Mode.TRY));
            lookAgain(access);
        } else {
            send(statement(access.kind(), access));
            if (access.kind() == Kind.TOGGLE_TWICE || access.kind() == Kind.ALTER_INDEX_TWICE) {
                send(statement(access.kind(), access));
            } else if (access.kind() == Kind.REPLACE_TABLE && creates) {
                send(create(expected));
            }
        }
    }

    private void send(Statement statement) {
        lines.add(lineOf(statement));
    }

    static Action lineOf(Statement statement) {
        return new Action.Execute(UNNAMED, statement);
    }

    /** The predicate of the latest statement that had one. */
    Predicate lastPredicate() {
        return lastPredicate;
    }

    /** Makes the key's row match, which is a phantom if it did not before. */
    void moveInto(Predicate.Between range, int table, int position) {
        ExpectedTable expected = tables.get(table);
        Values matching = Values.of(range.column(), range.low());
        Values row = expected.rows[position];
        accesses.add(new Access(row == null ? Kind.INSERT : Kind.UPDATE, table, position));
        if (row == null) {
            send(insert(expected, position, data.row(expected.table, position).with(matching)));
        } else {
            expected.rows[position] = row.with(matching);
            send(new Statement.Update(expected.table.name(), data.key(position), matching));
        }
    }

    /** Whether a statement on one of the tables would do for the other too. */
    boolean areAlike(int one, int other) {
        Table first = tables.get(one).table;
        Table second = tables.get(other).table;
        return first.columns().equals(second.columns()) && first.indexes().equals(second.indexes());
    }

    /** An undo goes wrong most easily on a row that the transaction had written before, so that often comes first. */
    private void addBehindSavepoint(Access access) {
        if (dice.percent(40)) {
            add(new Access(dice.percent(50) ? Kind.TOGGLE : Kind.UPDATE, access.table(), access.position()));
        }
        String name = "s" + ++savepoints;
        if (savepointDepth == 0 && dice.percent(2)) {
            addManySavepoints(name, access);
        }
        lines.add(new Action.Savepoint(UNNAMED, Action.Savepoint.Verb.SET, name));
        List<ExpectedTable> saved = tables.stream().map(ExpectedTable::copy).toList();
        savepointDepth++;
        for (int rounds = dice.oneOf(1, 1, 1, 2); rounds > 0; rounds--) {
            for (int left = dice.upTo(3); left > 0; left--) {
                add(new Access(anyKind(), access.table(), dice.percent(70) ? access.position() : data.drawPosition()));
            }
            if (dice.percent(80)) {
                lines.add(new Action.Savepoint(UNNAMED, Action.Savepoint.Verb.ROLL_BACK, name));
                for (int table = 0; table < saved.size(); table++) {
                    tables.set(table, saved.get(table).copy());
                }
            }
        }
        savepointDepth--;
        if (dice.percent(40)) {
            lines.add(new Action.Savepoint(UNNAMED, Action.Savepoint.Verb.RELEASE, name));
        }
        lookAgain(access);
    }

    /** A store may give each savepoint under which something is written an id, and keep only so many of those at hand. */
    private void addManySavepoints(String name, Access access) {
        Statement update = update(tables.get(access.table()), access.position());
        Action.Savepoint.Verb release = Action.Savepoint.Verb.RELEASE;
        List<Action> round = List.of(
                new Action.Savepoint(UNNAMED, Action.Savepoint.Verb.SET, name),
                new Action.Execute(UNNAMED, update),
                new Action.Savepoint(UNNAMED, release, name));
        lines.add(new Action.Repeat(definitions.boundaries().count(140), Action.Stride.NONE, round));
    }

    /** What an undo leaves behind shows in a later read, or gets in the way of a later write. */
    private void lookAgain(Access access) {
        if (dice.percent(60)) {
            add(new Access(dice.percent(50) ? Kind.GET : anyKind(), access.table(), access.position()));
        }
    }

    private Kind anyKind() {
        while (true) {
            Kind kind = dice.pick(KINDS);
            if (kind.isOfferedBy(capabilities)
                    && (!kind.isDdl() || definitions.contested())
                    && (kind != Kind.SAVEPOINT
                            || (savepointDepth < DEEPEST_SAVEPOINT && savepoints < 2 * DEEPEST_SAVEPOINT))) {
                return kind == Kind.INSERT ? Kind.TOGGLE : kind;
            }
        }
    }

    void addInitialRow(int table, int position) {
        ExpectedTable expected = tables.get(table);
        send(insert(expected, position, data.initialRow(expected.table, position)));
    }

    private Statement statement(Kind kind, Access access) {
        ExpectedTable expected = tables.get(access.table());
        int position = access.position();
        Table table = expected.table;
        String name = table.name();
        long key = data.key(position);
        Values row = expected.rows[position];
        return switch (kind) {
            case GET -> new Statement.Get(name, key, false);
            case GET_FOR_UPDATE -> new Statement.Get(name, key, true);
            case SCAN -> new Statement.Scan(name, predicate(access));
            case SCAN_FOR_UPDATE, SCAN_FOR_SHARE ->
                new Statement.LockingScan(name, predicate(access), kind == Kind.SCAN_FOR_UPDATE);
            case ORDERED_SCAN -> orderedScan(table, access, row);
            case LOOKUP -> lookup(table, access, row);
            case INSERT_IN_VAIN -> statement(row == null ? Kind.GET : Kind.INSERT_IF_ABSENT, access);
            case UPSERT, INSERT_IF_ABSENT -> upsert(kind, expected, position);
            case FAILING_WRITE -> failingWrite(expected, position);
            case SAVEPOINT -> throw new IllegalArgumentException("a savepoint is not one statement");
            case INSERT -> insert(expected, position, data.row(table, position));
            case UPDATE -> update(expected, position);
            case DELETE -> delete(expected, position);
            case TOGGLE, TOGGLE_TWICE -> statement(row == null ? Kind.INSERT : Kind.DELETE, access);
            case UPDATE_WHERE ->
                new Statement.UpdateWhere(
                        name,
                        predicate(access),
                        data.assignments(table, capabilities.contains(Capability.KEY_UPDATES)));
            case DELETE_WHERE -> deleteWhere(expected, predicate(access));
            case DROP_TABLE, REPLACE_TABLE -> drop(expected);
            case TRUNCATE -> truncate(expected);
            case ALTER_INDEX, ALTER_INDEX_TWICE -> alterIndex(expected);
        };
    }

    private Predicate predicate(Access access) {
        ExpectedTable expected = tables.get(access.table());
        Values row = expected.rows[access.position()];
        lastPredicate = switch (access.reach()) {
            case ANY -> data.predicate(expected.table, access.position(), row);
            case VALUE -> data.byValue(expected.table, access.position(), row);
            case FREE_VALUE -> data.freeValue();
            case WIDE -> data.wide(access.position(), dice.percent(30));
            case SAME -> lastPredicate;
        };
        return lastPredicate;
    }

    private Statement insert(ExpectedTable expected, int position, Values values) {
        expected.rows[position] = values;
        return expected.table.surrogateKey()
                ? new Statement.InsertWithSurrogateKey(expected.table.name(), values)
                : new Statement.Insert(expected.table.name(), new Row(data.key(position), values));
    }

    private Statement orderedScan(Table table, Access access, @Nullable Values row) {
        Predicate range = dice.percent(50) ? Predicate.ALL : data.around(access.position());
        if (!table.indexes().isEmpty() && dice.percent(60)) {
            String column = dice.pick(table.indexes()).column();
            range = column.equals("a") && dice.percent(60) ? data.everyValue() : data.onColumn(column, row);
        }
        int limit = access.reach() == Reach.WIDE ? data.manyRows() : dice.oneOf(1, 1, 2, 3, 20);
        return new Statement.OrderedScan(table.name(), range, dice.percent(50), limit);
    }

    private Statement upsert(Kind kind, ExpectedTable expected, int position) {
        Table table = expected.table;
        Values old = expected.rows[position];
        Values values = kind == Kind.UPSERT && dice.percent(old == null ? 30 : 80)
                ? changes(table, old)
                : data.row(table, position);
        if (table.surrogateKey()) {
            return insert(expected, position, values);
        } else if (kind == Kind.UPSERT) {
            expected.rows[position] = old == null ? values : old.with(values);
            return new Statement.Upsert(table.name(), data.key(position), values);
        }
        expected.rows[position] = old == null ? values : old;
        return new Statement.InsertIfAbsent(table.name(), new Row(data.key(position), values));
    }

    /** Rows that move onto a neighbour's key, rows that all get one value, or a second row under a key. */
    private Statement failingWrite(ExpectedTable expected, int position) {
        Table table = expected.table;
        if (capabilities.contains(Capability.PREDICATE_WRITES) && dice.percent(60)) {
            Assignments changes = data.colliding(table, capabilities.contains(Capability.KEY_UPDATES));
            Predicate rows = changes.keyShift() == 0
                    ? data.predicate(table, position, null)
                    : data.upTo(position, changes.keyShift() > 0);
            return new Statement.UpdateWhere(table.name(), rows, changes);
        }
        Values held = expected.rows[position];
        Statement insert = insert(expected, position, data.row(table, data.drawPosition()));
        if (held != null) {
            expected.rows[position] = held;
        }
        return insert;
    }

    private Statement update(ExpectedTable expected, int position) {
        Values row = expected.rows[position];
        Values changes = changes(expected.table, row);
        expected.rows[position] = row == null ? null : row.with(changes);
        return new Statement.Update(expected.table.name(), data.key(position), changes);
    }

    /** Some writes set what the row has already, which a store may wrongly take for no write at all. */
    private Values changes(Table table, @Nullable Values row) {
        Values changes = data.changes(table);
        return row != null && dice.percent(data.percentUnchanged())
                ? changes.withEach(i -> row.get(changes.column(i)))
                : changes;
    }

    private Statement delete(ExpectedTable expected, int position) {
        expected.rows[position] = null;
        return new Statement.Delete(expected.table.name(), data.key(position));
    }

    private Statement deleteWhere(ExpectedTable expected, Predicate predicate) {
        for (int position = 0; position < expected.rows.length; position++) {
            Values row = expected.rows[position];
            if (row != null && TableState.matches(predicate, new Row(data.key(position), row))) {
                expected.rows[position] = null;
            }
        }
        return new Statement.DeleteWhere(expected.table.name(), predicate);
    }

    /** Now and then it asks for an index that is not there, or that another transaction is just making. */
    private Statement lookup(Table table, Access access, @Nullable Values row) {
        if (table.indexes().isEmpty() && !dice.percent(definitions.contested() ? 30 : 5)) {
            return new Statement.Get(table.name(), data.key(access.position()), false);
        }
        String column =
                table.indexes().isEmpty() ? "a" : dice.pick(table.indexes()).column();
        if (column.equals("a") && (access.reach() == Reach.WIDE || access.reach() == Reach.FREE_VALUE)) {
            lastPredicate = access.reach() == Reach.WIDE ? data.wide(access.position(), true) : data.freeValue();
        } else if (access.reach() != Reach.SAME || !(lastPredicate instanceof Predicate.OnColumn)) {
            lastPredicate = data.onColumn(column, row);
        }
        return new Statement.Lookup(table.name(), (Predicate.OnColumn) lastPredicate);
    }

    private Statement create(ExpectedTable expected) {
        if (!expected.schemaExists && State.schemaOf(expected.table.name()) != null) {
            expected.schemaExists = true;
            return new Statement.CreateSchema(Tables.SCHEMA);
        }
        expected.table = definitions.redraw(expected.table);
        expected.exists = dice.percent(90);
        return new Statement.CreateTable(expected.table);
    }

    private Statement drop(ExpectedTable expected) {
        expected.exists = dice.percent(10);
        Arrays.fill(expected.rows, null);
        return new Statement.DropTable(expected.table.name());
    }

    private static Statement truncate(ExpectedTable expected) {
        Arrays.fill(expected.rows, null);
        return new Statement.Truncate(expected.table.name());
    }

    private Statement alterIndex(ExpectedTable expected) {
        Table table = expected.table;
        String column = Data.hasText(table) && dice.percent(30) ? "c" : "a";
        Index index = new Index(column, dice.percent(40));
        boolean drops = table.index(column) != null;
        if (dice.percent(90)) {
            expected.table = drops ? table.withoutIndex(column) : table.withIndex(index);
        }
        return drops ? new Statement.DropIndex(table.name(), column) : new Statement.CreateIndex(table.name(), index);
    }
}
