package dev.txcheck.exact;

import dev.txcheck.contract.Index;
import dev.txcheck.contract.Row;
import dev.txcheck.contract.Table;
import dev.txcheck.contract.Values;
import dev.txcheck.serial.State;
import dev.txcheck.serial.TableState;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The net effect of one transaction on one table, kept apart from any state so that it can be laid over several. */
final class OwnWrites {
    /**
     * The net effect on one row.
     *
     * @param existed whether the row must exist beforehand; if not, its key must be free
     * @param values the written columns, or null for a delete
     * @param whole whether nothing of an earlier row shows through
     */
    record RowWrite(boolean existed, @Nullable Values values, boolean whole) {
        @Nullable
        Row over(long key, @Nullable Row base) {
            if (values == null || whole) {
                return values == null ? null : new Row(key, values);
            }
            return base == null ? null : new Row(key, base.values().with(values));
        }
    }

    private record IndexWrite(boolean existed, @Nullable Index index) {}

    private record Cell(String column, @Nullable Object value) {}

    private final String name;
    private final Map<Long, RowWrite> rows = new TreeMap<>();
    private final Map<String, IndexWrite> indexes = new HashMap<>();
    private final Map<Cell, List<Long>> keysByValue = new HashMap<>();
    private @Nullable Table created;
    private boolean droppedOriginal;
    private boolean emptied;

    OwnWrites(String name) {
        this.name = name;
    }

    @Nullable
    RowWrite at(long key) {
        return rows.get(key);
    }

    Set<Long> keys() {
        return rows.keySet();
    }

    /** The keys whose rows have been given this value, although they may have lost it again. */
    List<Long> keysGiven(String column, Object value) {
        return keysByValue.getOrDefault(new Cell(column, value), List.of());
    }

    private void noteValues(long key, Values values) {
        for (int i = 0; i < values.size(); i++) {
            keysByValue
                    .computeIfAbsent(new Cell(values.column(i), values.value(i)), cell -> new ArrayList<>(1))
                    .add(key);
        }
    }

    /** Whether none of the rows that others committed can show any more. */
    boolean hidesOthersRows() {
        return emptied || created != null || droppedOriginal;
    }

    void insert(long key, Values values) {
        noteValues(key, values);
        rows.put(key, new RowWrite(rows.containsKey(key), values, true));
    }

    void update(long key, Values changes) {
        noteValues(key, changes);
        RowWrite old = rows.get(key);
        rows.put(
                key,
                old == null || old.values() == null
                        ? new RowWrite(true, changes, false)
                        : new RowWrite(old.existed(), old.values().with(changes), old.whole()));
    }

    void delete(long key) {
        RowWrite old = rows.remove(key);
        if (old == null || old.existed()) {
            rows.put(key, new RowWrite(true, null, true));
        }
    }

    void truncate() {
        rows.clear();
        emptied = true;
    }

    void create(Table definition) {
        created = definition;
    }

    void drop() {
        droppedOriginal |= created == null;
        created = null;
        emptied = false;
        rows.clear();
        indexes.clear();
    }

    /** Creates the column's index, or given null drops it. */
    void setIndex(String column, @Nullable Index index) {
        IndexWrite old = indexes.remove(column);
        boolean existed = old == null ? index == null : old.existed();
        if (existed || index != null) {
            indexes.put(column, new IndexWrite(existed, index));
        }
    }

    /** The definition that the transaction sees where others committed the given one. */
    @Nullable
    Table definitionOver(@Nullable Table committed) {
        Table definition = created != null || droppedOriginal ? created : committed;
        for (Map.Entry<String, IndexWrite> entry : indexes.entrySet()) {
            if (definition == null || definition.column(entry.getKey()) == null) {
                return null;
            }
            Index index = entry.getValue().index();
            definition = definition.withoutIndex(entry.getKey());
            definition = index == null ? definition : definition.withIndex(index);
        }
        return definition;
    }

    /** The state after these writes, or null if they do not apply to this one. */
    @Nullable
    State applyTo(State state) {
        if (!hidesOthersRows() && rows.isEmpty() && indexes.isEmpty()) {
            return state;
        }
        TableState original = state.table(name);
        if ((original != null) != (droppedOriginal || created == null)) {
            return null;
        }
        Table committed = state.definition(name);
        Table start = created != null || droppedOriginal ? created : committed;
        if (start == null) {
            return state.without(name);
        }
        Table definition = definitionOver(committed);
        if (definition == null || !indexesApplyTo(start)) {
            return null;
        }
        TableState table = original == null || hidesOthersRows()
                ? TableState.empty(definition)
                : original.withDefinition(definition);
        for (Map.Entry<Long, RowWrite> entry : rows.entrySet()) {
            long key = entry.getKey();
            if (entry.getValue().existed() != (table.row(key) != null)) {
                return null;
            }
            table = table.with(key, entry.getValue().over(key, table.row(key)));
        }
        return table.uniqueIndexesHold() ? state.with(table) : null;
    }

    private boolean indexesApplyTo(Table table) {
        return indexes.entrySet().stream()
                .allMatch(entry -> entry.getValue().existed() == (table.index(entry.getKey()) != null));
    }
}
