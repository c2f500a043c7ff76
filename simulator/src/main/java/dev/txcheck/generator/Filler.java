package dev.txcheck.generator;

import dev.txcheck.contract.Index;
import dev.txcheck.contract.Row;
import dev.txcheck.contract.Table;
import dev.txcheck.contract.Values;
import dev.txcheck.scenario.Action;
import dev.txcheck.serial.Statement;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The many rows that a large case stands on, in its first table. Their keys are evenly spaced, and so as a rule are
 * their values of {@code a}, so that a place among the rows is a place in that index too.
 */
final class Filler {
    private static final long FIRST_B = 1_000_000;
    /** Leaves a free value of {@code a} between any two rows. */
    private static final long A_SPACING = 2;

    private static final int MOST_TEXT_BYTES = 4 << 20;

    private final Dice dice;
    private final Boundaries boundaries;
    private final Table table;
    private final int rows;
    private final long firstKey;
    private final long spacing;
    private final Values firstValues;
    /** What each row adds to the values of the one before. A column that is not here holds one value throughout. */
    private final Values growth;

    Filler(Dice dice, Boundaries boundaries, Table table, int rows) {
        this.dice = dice;
        this.boundaries = boundaries;
        this.table = table;
        this.rows = rows;
        long drawnSpacing = dice.percent(90) ? dice.oneOf(1, 1, 2, 2, 10) : 1L << dice.oneOf(8, 16, 32);
        long span = drawnSpacing * (rows + 4);
        long drawnKey = dice.percent(75) ? 1 : boundaries.plus(boundaries.integer(), -span / 2);
        boolean fits = !boundaries.mayOverflow(boundaries.plus(drawnKey, span))
                && (drawnKey == 1 || !boundaries.mayOverflow(drawnKey));
        this.spacing = fits && !table.surrogateKey() ? drawnSpacing : 1;
        this.firstKey = fits && !table.surrogateKey() ? drawnKey : 1;

        Values values = Values.of("b", FIRST_B);
        Values step = isUnique("b") || dice.percent(70) ? Values.of("b", 1) : Values.NONE;
        if (dice.percent(80)) {
            values = values.with("a", 10);
            step = step.with("a", A_SPACING);
        } else if (!isUnique("a") && dice.percent(70)) {
            values = values.with("a", 1);
        }
        if (Data.hasText(table) && dice.percent(80)) {
            int longest = Math.min(MOST_TEXT_BYTES / rows, boundaries.limits().longestText() - 8);
            values = values.with("c", "f".repeat(Math.min(longest, dice.oneOf(1, 1, 20, 100, 1_000))));
            step = isUnique("c") || dice.percent(70) ? step.with("c", 1) : step;
        }
        this.firstValues = values;
        this.growth = step;
    }

    private boolean isUnique(String column) {
        Index index = table.index(column);
        return index != null && index.unique();
    }

    int textBytesEach() {
        return firstValues.get("c") instanceof String text ? text.length() : 0;
    }

    int rows() {
        return rows;
    }

    /** Inserts the rows upward, downward, or in two passes of which the second lands between the rows of the first. */
    List<Action.Repeat> load(String transaction) {
        int order = table.surrogateKey() || growth.get("c") != null ? 0 : dice.oneOf(0, 0, 1, 2);
        return switch (order) {
            case 0 -> List.of(inserts(transaction, 0, 1, rows));
            case 1 -> List.of(inserts(transaction, rows - 1, -1, rows));
            default -> List.of(inserts(transaction, 0, 2, (rows + 1) / 2), inserts(transaction, 1, 2, rows / 2));
        };
    }

    private Action.Repeat inserts(String transaction, int from, int stride, int count) {
        Values values = new Action.Stride(0, growth).applyTo(firstValues, from);
        Statement insert = table.surrogateKey()
                ? new Statement.InsertWithSurrogateKey(table.name(), firstValues)
                : new Statement.Insert(table.name(), new Row(key(2L * from), from == 0 ? firstValues : values));
        Values step = growth.withEach(i -> growth.value(i) instanceof Long amount ? amount * stride : null);
        return new Action.Repeat(
                count,
                new Action.Stride(table.surrogateKey() ? 0 : stride * spacing, step),
                List.of(new Action.Execute(transaction, insert)));
    }

    /**
     * A place at an edge, where a page of a usual size would end, or anywhere. Place {@code 2n} is row {@code n}, and
     * the odd places are the gaps between rows.
     */
    long drawPlace() {
        long row = switch (dice.between(1, 6)) {
            case 1 -> 0;
            case 2, 3 -> rows - 1;
            case 4 -> Math.min(rows, Integer.highestOneBit(dice.between(1, rows)) * (long) dice.upTo(3));
            default -> dice.between(0, rows - 1);
        };
        return 2 * (row + dice.oneOf(-1, -1, 0, 0, 1)) + (hasGaps() && dice.percent(30) ? 1 : 0);
    }

    /** The next place that has a key of its own. */
    long placeAfter(long place) {
        return place + (hasGaps() ? dice.between(1, 2) : 2);
    }

    private boolean hasGaps() {
        return spacing > 1;
    }

    long key(long place) {
        return boundaries.plus(firstKey, Math.floorDiv(place, 2) * spacing + Math.floorMod(place, 2));
    }

    long spacing() {
        return spacing;
    }

    /** The value of {@code a} that belongs to a place, or null if the rows are not ordered by it. */
    @Nullable
    Long valueOfA(long place) {
        return growth.get("a") == null ? null : 10 + place;
    }

    /** What was loaded under the key, if anything. */
    @Nullable
    Values rowAt(long key) {
        if (key < firstKey || key > key(2L * (rows - 1)) || (key - firstKey) % spacing != 0) {
            return null;
        }
        return new Action.Stride(0, growth).applyTo(firstValues, (int) ((key - firstKey) / spacing));
    }
}
