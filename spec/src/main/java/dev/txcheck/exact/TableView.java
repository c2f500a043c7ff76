package dev.txcheck.exact;

import dev.txcheck.contract.Predicate;
import dev.txcheck.contract.Quirk;
import dev.txcheck.contract.Row;
import dev.txcheck.contract.Table;
import dev.txcheck.contract.Values;
import dev.txcheck.serial.Footprint;
import dev.txcheck.serial.State;
import dev.txcheck.serial.TableState;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntSupplier;
import org.jspecify.annotations.Nullable;

/** One table as one transaction may see it: for each key a choice of committed versions, under its own writes. */
final class TableView {
    final OwnWrites own;

    private final String name;
    private final RowVersions committed;
    private final Visibility visibility;
    /** The keys found so far at {@code repeatable-read}. */
    private final Set<Long> pinned = new HashSet<>();

    /** The rows shown so far at {@code item-cut-isolation}. */
    private final Map<Long, Row> shown = new HashMap<>(0);

    /** At {@code statement-read-committed}, the number of the state that the current statement sees. */
    private final IntSupplier statementState;

    TableView(String name, Visibility visibility, IntSupplier statementState) {
        this.statementState = statementState;
        this.name = name;
        this.committed = visibility.versionsOf(name);
        this.visibility = visibility;
        this.own = new OwnWrites(name);
    }

    /** The definitions that the table may seem to have. Null stands for no such table. */
    List<@Nullable Table> definitions() {
        List<@Nullable Table> definitions = new ArrayList<>();
        for (Table definition : committed.definitions()) {
            definitions.add(own.definitionOver(definition));
        }
        return definitions;
    }

    /** Every key that may hold a row that matches, in order. */
    Set<Long> keys(Predicate predicate) {
        if (predicate instanceof Predicate.Keys range && range.low() == range.high()) {
            return Set.of(range.low());
        }
        Set<Long> keys = new TreeSet<>(own.keys());
        committed.addKeys(visibility.dirtyValues() == null ? predicate : Predicate.ALL, keys);
        if (predicate instanceof Predicate.Keys range) {
            keys.removeIf(key -> key < range.low() || key > range.high());
        }
        return keys;
    }

    /** Every key that may hold the value. Unlike {@link #keys} it does not go over all of a large transaction's writes. */
    Set<Long> keysWith(String column, Object value) {
        Set<Long> keys = new HashSet<>(own.keysGiven(column, value));
        committed.addKeys(new Predicate.Between(column, value, value), keys);
        return keys;
    }

    /**
     * The keys, with the likeliest in front for a write that changed so many rows. Its count does not say which they
     * were. They are probably the matches in the newest state if those are as many, and otherwise those in the oldest.
     */
    List<Long> likeliestKeysFirst(Predicate predicate, int count) {
        List<Long> keys = new ArrayList<>(keys(predicate));
        List<State> states = visibility.states();
        State newest = states.get(states.size() - 1);
        State likeliest =
                keys.stream().filter(key -> matchesOver(newest, key, predicate)).count() == count
                        ? newest
                        : states.get(0);
        keys.sort(Comparator.comparing(key -> !matchesOver(likeliest, key, predicate)));
        return keys;
    }

    private boolean matchesOver(State state, long key, Predicate predicate) {
        Row committedRow = own.hidesOthersRows() ? null : state.row(name, key);
        OwnWrites.RowWrite write = own.at(key);
        return TableState.matches(predicate, write == null ? committedRow : write.over(key, committedRow));
    }

    /** Whether a search may pass the key over, because one of its versions does not match. */
    boolean mayMiss(long key, Footprint search) {
        if (visibility.dirtyValues() != null && !isSettledByOwnWrite(key, search.rows())) {
            return true;
        }
        for (Row version : versions(key, search, pinned.contains(key))) {
            if (!search.finds(version)) {
                return true;
            }
        }
        // A statement that locks what it finds may have waited for a row that is gone.
        return search.locks()
                && visibility.has(Quirk.MISSED_REPLACEMENTS)
                && own.at(key) == null
                && !pinned.contains(key)
                && visibility.replacements().reach(name, key);
    }

    /** The versions of the key in which a search may find a match, newest first. */
    List<Row> findable(long key, Footprint search) {
        boolean anyMatches = visibility.dirtyValues() != null && !isSettledByOwnWrite(key, search.rows());
        boolean staysLocked = search.kind() == Footprint.Kind.LOCK && !visibility.uncommitted();
        List<Row> findable = new ArrayList<>();
        for (Row version : versions(key, search, visibility.repeatable() || staysLocked)) {
            if (version != null && (anyMatches || search.finds(version))) {
                findable.add(version);
            }
        }
        return findable.isEmpty() || isPickedBy(search, key) ? findable : List.of();
    }

    /** A row that is judged by its new values must have matched as it was, unless it was under another key then. */
    private boolean isPickedBy(Footprint search, long key) {
        if (!visibility.oneStateForEachStatement()
                || !search.locks()
                || visibility.has(Quirk.CURRENT_READS)
                || !visibility.has(Quirk.RECHECKED_ROWS)
                || visibility.replacements().moveKeys(name)) {
            return true;
        }
        return versions(key, Footprint.of(Footprint.Kind.READ, search.rows()), false).stream()
                .anyMatch(search::finds);
    }

    boolean mayReturn(Row row, Footprint read) {
        WrittenValues dirtyValues = visibility.dirtyValues();
        OwnWrites.RowWrite write = own.at(row.key());
        if (dirtyValues == null || own.hidesOthersRows() || (write != null && write.whole())) {
            return findable(row.key(), read).contains(row);
        }
        Values ownColumns = write == null ? Values.NONE : Objects.requireNonNull(write.values());
        return read.finds(row)
                && row.equals(new Row(row.key(), row.values().with(ownColumns)))
                && dirtyValues.explains(name, row);
    }

    /** Whether the row is somebody else's under a key that this transaction has inserted. */
    boolean isGhost(Row row) {
        OwnWrites.RowWrite write = own.at(row.key());
        return visibility.ghosts()
                && write != null
                && write.whole()
                && committed.of(row.key()).contains(row);
    }

    /** The written values that the row cannot have had already. A store need not look those up in an index again. */
    Values newAmong(long key, Values written) {
        Values fresh = Values.NONE;
        for (int i = 0; i < written.size(); i++) {
            String column = written.column(i);
            Object value = written.value(i);
            boolean had =
                    committed.of(key).stream().anyMatch(row -> row != null && Objects.equals(row.get(column), value));
            fresh = had ? fresh : fresh.with(column, value);
        }
        return fresh;
    }

    /** Notes that a statement found the key's row. */
    void found(long key) {
        if (visibility.repeatable() && own.at(key) == null) {
            pinned.add(key);
        }
    }

    /** Notes that a read returned the row. */
    void returned(Row row, Footprint read) {
        found(row.key());
        OwnWrites.RowWrite write = own.at(row.key());
        if (visibility.cutsItems() && !readsCurrent(read) && (write == null || !write.whole())) {
            shown.put(row.key(), row);
        }
    }

    /** Notes that the transaction is writing the key's row. If that takes the current version, so do its later reads. */
    void writing(long key) {
        if (visibility.has(Quirk.CURRENT_READS)) {
            shown.remove(key);
        }
    }

    private boolean readsCurrent(Footprint search) {
        return search.kind() != Footprint.Kind.READ && visibility.has(Quirk.CURRENT_READS);
    }

    private boolean isSettledByOwnWrite(long key, Predicate predicate) {
        OwnWrites.RowWrite write = own.at(key);
        if (write == null || write.values() == null) {
            return write != null || own.hidesOthersRows();
        }
        return write.whole()
                || !(predicate instanceof Predicate.OnColumn onColumn)
                || write.values().asMap().containsKey(onColumn.column());
    }

    /** What the key may hold, newest first and each once. Null stands for no row. */
    private List<@Nullable Row> versions(long key, Footprint search, boolean newestOnly) {
        List<@Nullable Row> versions = new ArrayList<>();
        OwnWrites.RowWrite write = own.at(key);
        if (own.hidesOthersRows() || (write != null && write.whole())) {
            versions.add(write == null ? null : write.over(key, null));
            return versions;
        }
        Collection<@Nullable Row> inSight = inSight(key, search);
        Collection<@Nullable Row> newest = newestOnly ? committed.newestOf(key) : Set.of();
        for (Row version : inSight) {
            if (newestOnly && !looksLikeAny(newest, version, write)) {
                continue;
            }
            Row seen = write == null ? version : write.over(key, version);
            // A row that the transaction has updated cannot vanish from its sight.
            if (write == null || (seen != null && !versions.contains(seen))) {
                versions.add(seen);
            }
        }
        if (versions.stream().allMatch(Objects::isNull)
                && visibility.uncommitted()
                && visibility.dirtyValues() != null) {
            // It may have worked on a row that nobody ever committed.
            versions.add(new Row(key, write == null ? Values.NONE : Objects.requireNonNull(write.values())));
        }
        return versions;
    }

    /** The transaction's own columns hide whatever the versions have there. */
    private static boolean looksLikeAny(
            Collection<@Nullable Row> versions, @Nullable Row row, OwnWrites.@Nullable RowWrite write) {
        return (write == null || row == null)
                ? versions.contains(row)
                : versions.stream()
                        .anyMatch(
                                version -> Objects.equals(write.over(row.key(), version), write.over(row.key(), row)));
    }

    /** The committed versions among which the level lets this search choose. */
    private Collection<@Nullable Row> inSight(long key, Footprint search) {
        if (visibility.oneStateForEachStatement()) {
            // Keys and unique values are checked when a row is written, which may be after a wait.
            boolean mayBeLater = search.mayInsert()
                    || readsCurrent(search)
                    || (search.locks() && visibility.has(Quirk.RECHECKED_ROWS));
            int from = statementState.getAsInt();
            Set<@Nullable Row> rows = new LinkedHashSet<>(4);
            for (int state = mayBeLater ? visibility.states().size() - 1 : from; state >= from; state--) {
                rows.add(visibility.states().get(state).row(name, key));
            }
            return rows;
        }
        Row earlier = shown.isEmpty() ? null : shown.get(key);
        boolean looksAgain = readsCurrent(search) || (search.mayInsert() && visibility.has(Quirk.KEY_REUSE));
        return earlier == null || looksAgain ? committed.of(key) : Collections.singleton(earlier);
    }
}
