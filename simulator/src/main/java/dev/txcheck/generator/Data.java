package dev.txcheck.generator;

import dev.txcheck.contract.Assignments;
import dev.txcheck.contract.Column;
import dev.txcheck.contract.Index;
import dev.txcheck.contract.Predicate;
import dev.txcheck.contract.Table;
import dev.txcheck.contract.Values;
import dev.txcheck.serial.Statement;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The keys, values and predicates of one episode. Its few contested keys are known by their positions, from 0. */
final class Data {
    /** The empty text is not null, and the others differ in case, length and width in bytes. */
    private static final List<String> SHORT_TEXTS = List.of("", "X", "x", "x'y", "é");

    /** Keys that move further than this might leave the range that the target stores. */
    private static final int NEAR = 10;

    private static final int FIRST_UNIQUE_VALUE = 10;
    private static final int UNIQUE_VALUES_PER_EPISODE = 100;
    private static final String[] TWO_COLUMNS = {"a", "b"};
    private static final String[] THREE_COLUMNS = {"a", "b", "c"};

    private final Dice dice;
    private final Boundaries boundaries;
    private final long[] keys;
    /** The values of {@code a}. The one at a key's position is that key's own, and two more belong to no key. */
    private final long[] values;

    private final int valuesInUse;
    private final List<String> texts;
    private final int percentNull;
    private final int percentLongText;
    private final int percentOddText;
    private final int percentOddNumber;
    private final int percentAddition;
    private final int percentOwnValue;
    private final int percentEveryRow;
    private final int percentUnchanged;
    private final int fillerRows;
    private final long keySpacing;
    private final boolean odd;
    private final boolean tradesValues;
    private final boolean keysMayOverflow;
    private final boolean valuesMayOverflow;
    private final boolean firstEpisode;
    private final long scale;
    private final long firstUnique;
    private long nextUnique;

    Data(
            Dice dice,
            Tables tables,
            @Nullable Filler filler,
            Workload workload,
            int episode,
            @Nullable Data previous,
            boolean onDisk) {
        this.dice = dice;
        this.boundaries = tables.boundaries();
        this.tradesValues = workload == Workload.UNIQUE_VALUES;
        int keyCount = switch (workload) {
            case MIXED -> dice.oneOf(1, 2, 2, 2, 3, 3, 3, 4, 4, 5, 6, 9);
            case INSERTS -> dice.between(6, 12);
            case UNIQUE_VALUES -> 2;
            case STRADDLES -> 1 + 2 * (tables.isLarge() ? dice.between(2, 6) : dice.oneOf(1, 1, 2));
        };
        this.keys = new long[keyCount];
        this.values = new long[keyCount + 2];
        this.odd = tables.hasOddValues();
        this.keySpacing = filler == null || filler.spacing() > NEAR ? 1 : filler.spacing();
        this.fillerRows = filler == null ? 0 : filler.rows();
        int spacing = workload == Workload.STRADDLES ? dice.oneOf(1, 4, 4) : 1;
        if (filler != null) {
            placeIn(filler);
        } else {
            fill(
                    keys,
                    odd && !tables.initial().get(0).surrogateKey() && dice.percent(60),
                    dice.percent(90) ? 1 : -1,
                    spacing);
            fill(values, odd && dice.percent(50), 1, spacing);
        }
        this.valuesInUse = tradesValues ? keyCount + 1 : dice.between(filler == null ? 2 : keyCount, keyCount + 2);
        this.texts = odd && dice.percent(85) ? boundaries.confusableTexts() : boundaries.storable(SHORT_TEXTS);
        this.percentNull = dice.oneOf(0, 10, 30);
        this.percentLongText = tables.hasLongTexts() ? 90 : onDisk ? dice.oneOf(0, 50, 90) : 0;
        this.percentOddText = odd ? dice.oneOf(0, 0, 30, 80) : 0;
        this.percentOddNumber = odd ? dice.oneOf(0, 30, 90) : 0;
        this.valuesMayOverflow = mayOverflow(values) || (previous != null && previous.valuesMayOverflow);
        this.keysMayOverflow = mayOverflow(keys) || (previous != null && previous.keysMayOverflow);
        this.percentAddition = valuesMayOverflow ? 0 : dice.oneOf(10, 30, 90);
        this.percentOwnValue = tradesValues ? 0 : dice.oneOf(0, 80, 95);
        this.percentEveryRow = filler != null ? 2 : workload == Workload.STRADDLES ? dice.oneOf(0, 30) : 30;
        this.percentUnchanged = dice.percent(workload == Workload.STRADDLES ? 30 : 15) ? 70 : 0;
        this.firstEpisode = episode == 0;
        this.firstUnique = FIRST_UNIQUE_VALUE + (long) episode * UNIQUE_VALUES_PER_EPISODE;
        this.nextUnique = firstUnique;
        // Now and then values need all their bytes and their sign.
        this.scale = dice.percent(95) || boundaries.limits().leastInteger() > Long.MIN_VALUE ? 1 : -((1L << 50) + 1);
    }

    /** The keys are neighbours, or lie all over the filler. The values that belong to no key are always far away. */
    private void placeIn(Filler filler) {
        boolean together = dice.percent(50);
        long place = filler.drawPlace();
        for (int position = 0; position < values.length; position++) {
            if (position < keys.length) {
                keys[position] = filler.key(place);
            }
            Long value = filler.valueOfA(position < keys.length ? place : filler.drawPlace() | 1);
            values[position] = value == null ? position + 1 : value;
            place = together ? filler.placeAfter(place) : filler.drawPlace();
        }
    }

    /** Odd numbers run across one boundary, differ only in their high bits, or each lie at a boundary of their own. */
    private void fill(long[] numbers, boolean odd, long usualFirst, int usualSpacing) {
        int kind = odd ? dice.between(1, 3) : 0;
        long first =
                kind == 1 ? boundaries.plus(boundaries.integer(), -dice.between(0, numbers.length - 1)) : usualFirst;
        for (int i = 0; i < numbers.length; i++) {
            numbers[i] = kind == 3
                    ? boundaries.integer()
                    : kind == 2 && i > 0
                            ? boundaries.alias(numbers[0])
                            : boundaries.plus(first, odd ? i : (long) i * usualSpacing);
        }
    }

    private boolean mayOverflow(long[] numbers) {
        for (long number : numbers) {
            if (boundaries.mayOverflow(number)) {
                return true;
            }
        }
        return false;
    }

    int percentUnchanged() {
        return percentUnchanged;
    }

    int keyCount() {
        return keys.length;
    }

    long key(int position) {
        return keys[position];
    }

    int drawPosition() {
        return dice.between(0, keys.length - 1);
    }

    /** Some writes repeat a value, since a store may wrongly skip those. */
    private long unique() {
        if (percentOddNumber > 0 && dice.percent(percentOddNumber)) {
            return boundaries.integer();
        }
        return scale * (dice.percent(96) ? nextUnique++ : firstUnique);
    }

    private long value() {
        return values[dice.between(0, valuesInUse - 1)];
    }

    private @Nullable Long valueOrNull() {
        return dice.percent(percentNull) ? null : value();
    }

    /** Long text makes a log record cross sectors. */
    private @Nullable String text() {
        if (dice.percent(percentOddText)) {
            return boundaries.longText(nextUnique++);
        } else if (dice.percent(percentLongText)) {
            return boundaries.repeated(nextUnique++ + "x", dice.between(180, 1_200));
        }
        return dice.percent(percentNull) ? null : dice.pick(texts);
    }

    /** Under a unique index most rows take their key's own value, or few inserts would get through. */
    Values row(Table table, int position) {
        if (percentOddNumber > 0 && dice.percent(5)) {
            return Values.NONE;
        }
        Index index = table.index("a");
        boolean own = index != null && index.unique() && dice.percent(percentOwnValue);
        Long value = own ? Long.valueOf(values[position]) : valueOrNull();
        return withOtherColumn(
                table,
                hasText(table)
                        ? Values.of(THREE_COLUMNS, new Object[] {value, unique(), text()})
                        : Values.of(TWO_COLUMNS, new Object[] {value, unique()}));
    }

    /** A row that as a rule breaks no unique index beside those of the other positions. */
    Values initialRow(Table table, int position) {
        Values row = Values.of("b", scale * nextUnique++);
        row = row.with("a", table.index("a") == null ? valueOrNull() : Long.valueOf(values[position]));
        if (hasText(table) && (table.index("c") == null || (firstEpisode && position < texts.size()))) {
            row = row.with("c", table.index("c") == null ? text() : texts.get(position));
        }
        return withOtherColumn(table, row);
    }

    Values changes(Table table) {
        Values changes = dice.percent(75) ? Values.of("b", dice.percent(97) ? unique() : null) : Values.NONE;
        if (hasText(table) && dice.percent(40)) {
            changes = changes.with("c", text());
        }
        boolean setsA = changes.isEmpty() || dice.percent(tradesValues ? 100 : 35);
        return withOtherColumn(table, setsA ? changes.with("a", valueOrNull()) : changes);
    }

    /** In a wide table, some writes set one of the columns that are otherwise null, and a few set them all. */
    private Values withOtherColumn(Table table, Values written) {
        if (table.columns().size() <= THREE_COLUMNS.length || dice.percent(60)) {
            return written;
        }
        Map<String, Long> others = new TreeMap<>();
        long value = unique();
        for (Column column : dice.percent(15) ? table.columns() : List.of(dice.pick(table.columns()))) {
            if (column.name().length() > 1) {
                others.put(column.name(), boundaries.plus(value, others.size()));
            }
        }
        return written.with(Values.of(others));
    }

    Assignments assignments(Table table, boolean mayMoveKeys) {
        boolean moves = mayMoveKeys && !keysMayOverflow && !table.surrogateKey() && dice.percent(30);
        long keyShift = moves ? dice.oneOf(1, 1, -1, 2) * (dice.percent(70) ? keySpacing : 1) : 0;
        Values add = dice.percent(percentAddition) ? Values.of("a", dice.oneOf(1, 1, -1)) : Values.NONE;
        if (add.isEmpty() && keyShift == 0) {
            return new Assignments(changes(table), add, 0);
        }
        return new Assignments(dice.percent(50) ? Values.of("b", unique()) : Values.NONE, add, keyShift);
    }

    /** Changes that are likely to give two rows one key or one unique value. */
    Assignments colliding(Table table, boolean mayMoveKeys) {
        Index index = table.index("a");
        boolean moves = mayMoveKeys
                && !keysMayOverflow
                && !table.surrogateKey()
                && (index == null || !index.unique() || dice.percent(40));
        Values set = Values.of("b", unique());
        return new Assignments(moves ? set : set.with("a", value()), Values.NONE, moves ? dice.oneOf(1, -1) : 0);
    }

    /** A few keys that end with the one at the position, coming from below or from above. */
    Predicate upTo(int position, boolean fromBelow) {
        long key = keys[position];
        return fromBelow
                ? new Predicate.Keys(boundaries.plus(key, -3), key)
                : new Predicate.Keys(key, boundaries.plus(key, 3));
    }

    /** A predicate that usually holds the row at the position, which is expected to have the given values. */
    Predicate predicate(Table table, int position, @Nullable Values expected) {
        if (dice.percent(percentEveryRow)) {
            return Predicate.ALL;
        } else if (dice.percent(50)) {
            long last = dice.percent(10) ? keys[drawPosition()] : keys[position];
            return new Predicate.Keys(
                    boundaries.plus(Math.min(keys[position], last), -dice.oneOf(0, 0, 1)),
                    boundaries.plus(Math.max(keys[position], last), dice.oneOf(0, 0, 0, 1, 1, 2, -1)));
        }
        return onColumn(hasText(table) && dice.percent(odd ? 60 : 25) ? "c" : dice.percent(90) ? "a" : "b", expected);
    }

    /** Equality with what the row at the position is expected to hold. */
    Predicate byValue(Table table, int position, @Nullable Values expected) {
        String column =
                table.indexes().isEmpty() ? "b" : dice.pick(table.indexes()).column();
        Object held = expected == null ? null : expected.get(column);
        return held == null ? predicate(table, position, expected) : new Predicate.Between(column, held, held);
    }

    /** A value of {@code a} that belongs to no key. */
    Predicate freeValue() {
        long value = values[keys.length + dice.between(0, 1)];
        return new Predicate.Between("a", value, value);
    }

    /** Every row, or all that come before or after the one at the position, by their keys or their values of a. */
    Predicate wide(int position, boolean byValue) {
        int side = dice.oneOf(-1, 0, 0, 1);
        long from = byValue ? values[position] : keys[position];
        long low = side > 0 ? from : boundaries.limits().leastInteger();
        long high = side < 0 ? from : boundaries.limits().greatestInteger();
        return byValue
                ? new Predicate.Between("a", low, high)
                : side == 0 ? Predicate.ALL : new Predicate.Keys(low, high);
    }

    int manyRows() {
        return boundaries.count(Math.max(fillerRows, 20));
    }

    Predicate.OnColumn onColumn(String column, @Nullable Values expected) {
        Object held = expected != null && dice.percent(50) ? expected.get(column) : null;
        if (dice.percent(percentNull / 2 + 3)) {
            return new Predicate.IsNull(column);
        } else if (held instanceof String text) {
            return new Predicate.Between(column, text, text);
        } else if (column.equals("c")) {
            int low = dice.between(0, texts.size() - 1);
            return new Predicate.Between(column, texts.get(low), texts.get(dice.between(low, texts.size() - 1)));
        } else if (column.equals("a") && dice.percent(percentEveryRow)) {
            return everyValue();
        }
        long low = held instanceof Long number
                ? number
                : column.equals("a") ? value() : dice.between((int) firstUnique, (int) nextUnique + 2);
        return new Predicate.Between(column, low, boundaries.plus(low, dice.oneOf(0, 0, 1, 3)));
    }

    /** Also those that an addition or two lead to. */
    Predicate.OnColumn everyValue() {
        return new Predicate.Between(
                "a",
                boundaries.plus(Arrays.stream(values).min().orElseThrow(), -3),
                boundaries.plus(Arrays.stream(values).max().orElseThrow(), 2));
    }

    /** As far as a key or two can have moved. */
    Predicate around(int position) {
        return new Predicate.Keys(boundaries.plus(keys[position], -3), boundaries.plus(keys[position], 4));
    }

    /** Every row, or among filler rows the stretch that holds the contested keys. */
    Predicate everyKey(boolean amongFiller) {
        return amongFiller
                ? new Predicate.Keys(
                        Arrays.stream(keys).min().orElseThrow(),
                        Arrays.stream(keys).max().orElseThrow())
                : Predicate.ALL;
    }

    /** The statement with other values in {@code b} and perhaps in {@code c}, which take as many bytes. */
    static Statement similar(Statement statement, boolean textsToo) {
        return statement.rewritten(new Statement.Rewrite() {
            @Override
            public Values constants(Values constants) {
                return constants.withEach(i -> {
                    if (constants.value(i) instanceof Long number
                            && constants.column(i).equals("b")) {
                        return number > 64 ? number - 1 : number < 0 ? number + 1 : number + 32;
                    }
                    return textsToo && constants.value(i) instanceof String text
                            ? text.replace('x', 'y')
                            : constants.value(i);
                });
            }
        });
    }

    static boolean hasText(Table table) {
        return table.columns().size() > TWO_COLUMNS.length && table.column("c") != null;
    }
}
