package dev.txcheck.generator;

import dev.txcheck.contract.Capability;
import dev.txcheck.contract.Index;
import dev.txcheck.contract.Predicate;
import dev.txcheck.contract.Row;
import dev.txcheck.contract.Table;
import dev.txcheck.contract.Values;
import dev.txcheck.scenario.Action;
import dev.txcheck.serial.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Lines that do one thing hundreds of times, so that counters wrap, chains of versions grow long, files roll over and
 * free lists come into use.
 */
final class Aging {
    // These lie past the usual powers of two, and keep a case within the limits of a scenario file.
    private static final int MOST_ROUNDS = 1_200;
    private static final int MOST_RECOVERIES = 600;
    private static final int MOST_LEFT_OPEN = 320;
    private static final int MOST_STATEMENTS = 20_480;
    private static final int MOST_SCANS = 1_200;
    private static final int MOST_OTHER_OPERATIONS = 4_000;

    // What things cost, as so many rows that a checkpoint or a recovery goes over.
    private static final int ROUND_IN_ROWS = 48;
    private static final int RECOVERY_IN_ROWS = 48;
    private static final int ROW_IN_BYTES = 64;

    private static final int TEXT_LENGTHS = Boundaries.MOST_OVERHEAD_BYTES + 2;
    private static final long FRESH_FOR_EACH_REPEAT = 50_000;

    private final Dice dice;
    private final Boundaries boundaries;
    private final Set<Capability> capabilities;
    private final Scale scale;
    private final @Nullable Filler filler;
    private final @Nullable Faults faults;

    /** Keys and values that nothing else in the case uses. */
    private long nextFresh = 2_000_000;

    private int rowsLeft;
    private long storeInRows;

    Aging(
            Dice dice,
            Boundaries boundaries,
            Set<Capability> capabilities,
            Scale scale,
            @Nullable Filler filler,
            @Nullable Faults faults) {
        this.dice = dice;
        this.boundaries = boundaries;
        this.capabilities = capabilities;
        this.scale = scale;
        this.filler = filler;
        this.faults = faults;
        this.rowsLeft = boundaries.limits().mostRows() / 8 * 7 - scale.rows();
        this.storeInRows = filler == null ? 0 : inRows(filler.rows(), filler.textBytesEach());
    }

    /** Whether the next stretch is of {@link #manyRounds} rather than of {@link #manyStatements}. */
    boolean drawsRounds() {
        return scale.age() > 0 && dice.percent(filler == null ? 80 : 60);
    }

    /**
     * Many rounds of some work, of some upkeep, or of both.
     *
     * @param key a contested key of the table
     * @param taken whether it probably has a row
     * @param othersAreOpen whether there are transactions that a recovery would end
     */
    Action manyRounds(String name, Table table, long key, boolean taken, boolean othersAreOpen) {
        // The youngest cases cannot afford many checkpoints or recoveries, but they can afford this.
        Action.Repeat sweep =
                faults != null && dice.percent(scale.isBarelyOld() ? 70 : 15) ? growingText(name, table) : null;
        if (sweep != null) {
            return sweep;
        }
        List<Action> upkeep = upkeep(othersAreOpen);
        int times = affordableRounds(upkeep, 0);
        if (!upkeep.isEmpty() && dice.percent(10)) {
            return new Action.Repeat(times, Action.Stride.NONE, upkeep);
        }
        Action.Repeat work = switch (dice.between(1, 14)) {
            case 1 -> repeat(times, 0, committed(name, List.of(new Statement.Get(table.name(), key, false))));
            case 2 -> repeat(times, 0, ended(new Action.Rollback(name), write(table, key, taken)));
            case 3, 4, 5 -> growth(name, table, affordableRounds(upkeep, times / 2));
            case 6 -> churn(name, table, nextFresh, 1, times);
            case 7 -> churn(name, table, key, 0, times);
            case 8 -> ddl(name, table, times);
            case 9 -> upkeep.isEmpty() ? leftOpen(name, table, key) : null;

            default -> null;
        };
        work = work != null ? work : repeat(times, 0, committed(name, write(table, key, taken)));
        List<Action> body = new ArrayList<>(work.body());
        body.addAll(upkeep);
        long others = body.stream().filter(line -> !line.isStatement()).count();
        return new Action.Repeat((int) Math.min(work.times(), MOST_OTHER_OPERATIONS / others), work.stride(), body);
    }

    /** Many statements in one transaction, so that its read set, write set or undo log is large. */
    Action.Repeat manyStatements(String name, Table table, long key) {
        int size = boundaries.count(Math.min(Math.max(scale.age(), scale.rows()), MOST_STATEMENTS));
        int kind = dice.between(1, 8);
        if (kind <= 2 && makeRoom(size, 0)) {
            return repeat(size, 1, List.of(new Action.Execute(name, insert(table, nextFresh))));
        } else if (kind == 3) {
            return repeat(size, 0, List.of(new Action.Execute(name, update(table, key))));
        }
        long first = filler == null ? nextFresh : filler.key(0);
        Statement statement = new Statement.Get(table.name(), first, false);
        if (kind == 4 && capabilities.contains(Capability.SCAN)) {
            // A store may go over the whole table for each.
            size = Math.min(size, MOST_SCANS);
            statement = new Statement.Scan(table.name(), new Predicate.Keys(first, first));
        } else if (filler != null && (kind == 5 || kind == 6)) {
            statement = dice.percent(70) ? update(table, first) : new Statement.Delete(table.name(), first);
        }
        // Ranges that touch might be merged into one.
        long stride = filler == null ? 2 : filler.spacing();
        return repeat(
                filler == null ? size : Math.min(size, scale.rows()),
                stride,
                List.of(new Action.Execute(name, statement)));
    }

    /** Comes back to one of the rows that a transaction's many statements named, which the store may by now keep otherwise. */
    List<Action> revisit(Action.Repeat many) {
        Action.Execute round =
                (Action.Execute) many.round(dice.between(0, many.times() - 1)).get(0);
        Long key = round.statement().footprint().key();
        if (key == null) {
            return List.of();
        }
        String table = round.statement().table();
        Statement get = new Statement.Get(table, key, false);
        Statement write = dice.percent(50)
                ? new Statement.Update(table, key, Values.of("b", nextFresh - 1))
                : new Statement.Delete(table, key);
        return List.of(round.withStatement(get), round.withStatement(write), round.withStatement(get));
    }

    /** A fault that needs a counter to have just wrapped shows only if the store is recovered after every round. */
    private List<Action> upkeep(boolean othersAreOpen) {
        List<Action> lines = new ArrayList<>();
        if (capabilities.contains(Capability.GARBAGE_COLLECTION) && dice.percent(faults == null ? 30 : 10)) {
            lines.add(new Action.Finish(Action.COLLECTOR));
        }
        if (faults != null && capabilities.contains(Capability.CHECKPOINT) && dice.percent(45)) {
            lines.add(new Action.Finish(Action.CHECKPOINT));
        }
        if (faults != null && !othersAreOpen && dice.percent(60)) {
            lines.add(faults.restart());
        }
        return lines;
    }

    /** A checkpoint or a recovery goes over the whole store, and real files and processes make it dearer still. */
    private int affordableRounds(List<Action> upkeep, long newRows) {
        long cost = ROUND_IN_ROWS;
        for (Action line : upkeep) {
            int fixed = RECOVERY_IN_ROWS * (capabilities.contains(Capability.DISK) ? 1 : 8);
            long rows = storeInRows + newRows;
            cost += line.actor().equals(Action.COLLECTOR) ? rows / 16 : fixed + 3 * rows;
        }
        int most = upkeep.stream().anyMatch(Action.OnDisk.class::isInstance) ? MOST_RECOVERIES : MOST_ROUNDS;
        return boundaries.count((int) Math.max(2, Math.min(most, (long) ROUND_IN_ROWS * scale.age() / cost)));
    }

    /** Whether the target has room for so many more rows, which are then counted. */
    private boolean makeRoom(int rows, int textBytesEach) {
        if (rows > rowsLeft) {
            return false;
        }
        rowsLeft -= rows;
        storeInRows += inRows(rows, textBytesEach);
        return true;
    }

    private static long inRows(int rows, int textBytesEach) {
        return rows + (long) rows * textBytesEach / ROW_IN_BYTES;
    }

    /** One new version of the row, or if there is none a row that comes and goes. */
    private List<Statement> write(Table table, long key, boolean taken) {
        return taken || table.surrogateKey()
                ? List.of(update(table, key))
                : List.of(insert(table, key), new Statement.Delete(table.name(), key));
    }

    /** Unlike a version of one row, each of these commits is missed if it is lost. */
    private Action.@Nullable Repeat growth(String name, Table table, int times) {
        return makeRoom(times, 0) ? repeat(times, 1, committed(name, List.of(insert(table, nextFresh)))) : null;
    }

    /** Rows come and go, and leave dead entries behind. */
    private Action.@Nullable Repeat churn(String name, Table table, long key, long stride, int times) {
        if (table.surrogateKey() && !capabilities.contains(Capability.PREDICATE_WRITES)) {
            return null;
        }
        Statement delete = table.surrogateKey()
                ? new Statement.DeleteWhere(table.name(), new Predicate.Between("b", nextFresh, nextFresh + times))
                : new Statement.Delete(table.name(), key);
        List<Action> body = new ArrayList<>(committed(name, List.of(delete)));
        body.addAll(committed(name, List.of(insert(table, key))));
        if (stride != 0) {
            Collections.rotate(body, 2);
        }
        return repeat(times, stride, body);
    }

    /** The catalog's counters of tables, indexes and versions wrap too. */
    private Action.@Nullable Repeat ddl(String name, Table table, int times) {
        List<List<Statement>> choices = new ArrayList<>();
        if (capabilities.contains(Capability.CREATE_TABLE) && capabilities.contains(Capability.DROP_TABLE)) {
            Table scratch = new Table("x", table.columns(), table.indexes(), false);
            choices.add(List.of(new Statement.CreateTable(scratch), insert(scratch, 1), new Statement.DropTable("x")));
        }
        if (capabilities.contains(Capability.INDEX_DDL) && storeInRows == 0 && table.index("b") == null) {
            choices.add(List.of(
                    new Statement.CreateIndex(table.name(), new Index("b", false)),
                    new Statement.DropIndex(table.name(), "b")));
        }
        if (capabilities.contains(Capability.TRUNCATE) && filler == null) {
            choices.add(List.of(new Statement.Truncate(table.name())));
        }
        if (choices.isEmpty()) {
            return null;
        }
        List<Action> body = new ArrayList<>();
        dice.pick(choices).forEach(statement -> body.addAll(committed(name, List.of(statement))));
        return repeat(Math.min(times, MOST_ROUNDS / 2), 0, body);
    }

    /** Each would need a thread and a connection, on an engine without steps. */
    private Action.@Nullable Repeat leftOpen(String name, Table table, long key) {
        if (!capabilities.contains(Capability.STEPS)) {
            return null;
        }
        return repeat(
                boundaries.count(Math.min(scale.age(), MOST_LEFT_OPEN)),
                0,
                List.of(new Action.Begin(name), new Action.Execute(name, new Statement.Get(table.name(), key, false))));
    }

    /** A store's own overhead is not known, so new rows take every length of text up to a whole number of sectors. */
    private Action.@Nullable Repeat growingText(String name, Table table) {
        int longest = boundaries.wholeSectors() + 1;
        if (!Data.hasText(table)
                || inRows(TEXT_LENGTHS, longest) > (long) ROUND_IN_ROWS * scale.age()
                || longest > boundaries.limits().longestText()
                || !makeRoom(TEXT_LENGTHS, longest)) {
            return null;
        }
        Statement insert = insert(table, nextFresh, Values.of("c", "x".repeat(longest - TEXT_LENGTHS + 1)));
        nextFresh += FRESH_FOR_EACH_REPEAT;
        Action.Stride stride = new Action.Stride(1, Values.of("c", "x"));
        return new Action.Repeat(TEXT_LENGTHS, stride, committed(name, List.of(insert)));
    }

    private Statement update(Table table, long key) {
        return new Statement.Update(table.name(), key, freshValues(table));
    }

    private Statement insert(Table table, long key) {
        return insert(table, key, freshValues(table));
    }

    private static Statement insert(Table table, long key, Values values) {
        return table.surrogateKey()
                ? new Statement.InsertWithSurrogateKey(table.name(), values)
                : new Statement.Insert(table.name(), new Row(key, values));
    }

    /** Setting {@code a} too moves the row through that index. */
    private Values freshValues(Table table) {
        Values values = Values.of("b", nextFresh);
        return table.index("a") != null && dice.percent(40) ? values.with("a", nextFresh) : values;
    }

    /** Every value that the body writes is new in each round. */
    private Action.Repeat repeat(int times, long keyStride, List<Action> body) {
        Values stride = Values.NONE;
        for (Action line : body) {
            if (line instanceof Action.Execute execute) {
                stride = stride.with(execute.statement().footprint().constants().withEach(column -> 1));
            }
        }
        nextFresh += FRESH_FOR_EACH_REPEAT;
        return new Action.Repeat(times, new Action.Stride(keyStride, stride), body);
    }

    private static List<Action> committed(String name, List<Statement> statements) {
        return ended(new Action.Finish(name), statements);
    }

    private static List<Action> ended(Action end, List<Statement> statements) {
        List<Action> lines = new ArrayList<>();
        statements.forEach(statement -> lines.add(new Action.Execute(end.actor(), statement)));
        lines.add(end);
        return lines;
    }
}
