package dev.txcheck.generator;

import dev.txcheck.contract.Capability;
import dev.txcheck.contract.Column;
import dev.txcheck.contract.Index;
import dev.txcheck.contract.Table;
import dev.txcheck.serial.Notation;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * The tables of one case. Column {@code a} holds a few values, so that predicates and indexes collide on it, {@code b}
 * holds values that name their writer, and {@code c}, if it is there, holds text. A wide table has them anywhere among
 * the columns {@code p1}, {@code p2} and so on.
 */
final class Tables {
    static final String SCHEMA = "s";
    private static final List<Column> INTEGERS = List.of(Column.integer("a"), Column.integer("b"));
    private static final List<Column> WITH_TEXT = List.of(Column.integer("a"), Column.integer("b"), Column.text("c"));

    private final Dice dice;
    private final Boundaries boundaries;
    private final Set<Capability> capabilities;
    private final boolean large;
    private final boolean contested;
    private final boolean odd;
    private final boolean longTexts;
    private final List<Table> initial = new ArrayList<>();
    private final List<Table> all = new ArrayList<>();

    Tables(Dice dice, Boundaries boundaries, Set<Capability> capabilities, Scale scale, boolean longTexts) {
        this.longTexts = longTexts;
        this.dice = dice;
        this.boundaries = boundaries;
        this.capabilities = capabilities;
        this.large = !scale.isSmall();
        this.odd = dice.percent(15);
        this.contested = scale.rows() == 0 && Draft.Kind.anyDdl(capabilities) && dice.percent(10);
        Table first = draw(Notation.DEFAULT_TABLE, large || contested ? 15 : 7);
        initial.add(scale.rows() < 2_000 && dice.percent(large ? 8 : 2) ? widened(first) : first);
        if (sometimes(Capability.MANY_TABLES, contested ? 50 : 25)) {
            // A store that mixes two tables up gets furthest if they look alike.
            initial.add(dice.percent(40) ? new Table("u", first.columns(), first.indexes(), false) : draw("u", 40));
        }
        all.addAll(initial);
        if (sometimes(
                Capability.CREATE_TABLE, !contested ? 12 : capabilities.contains(Capability.DROP_TABLE) ? 40 : 100)) {
            boolean inSchema = sometimes(Capability.SCHEMAS, 50);
            all.add(draw(inSchema ? SCHEMA + ".v" : "v", 20));
            if (contested && dice.percent(50)) {
                all.add(draw(inSchema ? SCHEMA + ".w" : "w", 20));
            }
        }
    }

    Boundaries boundaries() {
        return boundaries;
    }

    /** Whether the transactions compete for the tables themselves, through DDL, as much as for their rows. */
    boolean contested() {
        return contested;
    }

    boolean isLarge() {
        return large;
    }

    /** Whether keys and values lie at {@link Boundaries}. */
    boolean hasOddValues() {
        return odd;
    }

    /** Whether most commits are to fill several sectors, as they must for tears to differ. */
    boolean hasLongTexts() {
        return longTexts;
    }

    List<Table> initial() {
        return initial;
    }

    /** The initial tables, and then any that is there only once a transaction creates it. */
    List<Table> all() {
        return all;
    }

    /** The same table or, as after a drop, another of its name. */
    Table redraw(Table table) {
        return dice.percent(70) ? table : draw(table.name(), table.surrogateKey() ? 100 : 0);
    }

    private Table draw(String name, int percentSurrogate) {
        boolean text = sometimes(Capability.TEXT, longTexts ? 80 : odd ? 65 : large ? 50 : 30);
        List<Index> indexes = new ArrayList<>();
        if (sometimes(Capability.SECONDARY_INDEXES, large ? 70 : 45)) {
            indexes.add(new Index("a", dice.percent(50)));
        }
        if (sometimes(Capability.SECONDARY_INDEXES, !text ? 5 : odd ? 55 : 25)) {
            indexes.add(new Index(text ? "c" : "b", dice.percent(40)));
        }
        return new Table(
                name, text ? WITH_TEXT : INTEGERS, indexes, sometimes(Capability.SURROGATE_KEYS, percentSurrogate));
    }

    /** Stores keep sets of columns in words of 8 to 64 bits, so the active columns are often just past one. */
    private Table widened(Table table) {
        int most = Math.min(boundaries.limits().mostColumns(), dice.oneOf(12, 20, 40, 40, 72, 72, 72, 140, 300));
        int width = Math.max(table.columns().size(), boundaries.count(most));
        List<Column> columns = new ArrayList<>(width);
        for (int number = 1; number <= width - table.columns().size(); number++) {
            columns.add(Column.integer("p" + number));
        }
        for (Column active : table.columns()) {
            int size = columns.size();
            columns.add(dice.oneOf(0, size, size, Integer.highestOneBit(size), dice.between(0, size)), active);
        }
        return new Table(table.name(), columns, table.indexes(), table.surrogateKey());
    }

    private boolean sometimes(Capability capability, int percent) {
        return capabilities.contains(capability) && dice.percent(percent);
    }
}
