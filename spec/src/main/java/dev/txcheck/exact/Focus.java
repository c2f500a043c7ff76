package dev.txcheck.exact;

import dev.txcheck.history.Event;
import dev.txcheck.serial.Footprint;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * One key of a transaction, to be replayed apart from the others. Each row that a write by predicate hits multiplies
 * the choices of a whole replay, while key by key they only add up. All that is lost is how many rows it hit.
 *
 * @param sources the key, and those from which the transaction's shifts can move a row onto it
 * @param events the transaction's statements, without those that name another key
 */
record Focus(String table, long key, Set<Long> sources, List<Event> events) {

    /** One for each key that the transaction was shown or named in an insert or an update. */
    static List<Focus> onEachKey(List<Event> events, Budget budget) {
        Set<RowId> judged = new LinkedHashSet<>();
        Map<RowId, List<Integer>> byKey = new HashMap<>();
        List<Integer> onAnyKey = new ArrayList<>();
        for (int position = 0; position < events.size(); position++) {
            Event event = events.get(position);
            String table = event.statement().table();
            event.rows().forEach(row -> judged.add(new RowId(table, row.key())));
            Footprint footprint = event.statement().footprint();
            Long key = footprint.key();
            if (key == null) {
                onAnyKey.add(position);
                continue;
            }
            byKey.computeIfAbsent(new RowId(table, key), row -> new ArrayList<>(1))
                    .add(position);
            if (footprint.writesValues()) {
                judged.add(new RowId(table, key));
            }
        }
        Set<Long> shifts = shiftsInAll(events, budget);
        List<Focus> all = new ArrayList<>();
        for (RowId row : judged) {
            Set<Long> sources = new HashSet<>();
            shifts.forEach(shift -> sources.add(row.key() - shift));
            Set<Integer> positions = new TreeSet<>(onAnyKey);
            sources.forEach(source -> positions.addAll(byKey.getOrDefault(new RowId(row.table(), source), List.of())));
            all.add(new Focus(
                    row.table(),
                    row.key(),
                    sources,
                    positions.stream().map(events::get).toList()));
        }
        return all;
    }

    List<Long> sourcesReachedBy(Footprint change) {
        return sources.stream().filter(change::reaches).sorted().toList();
    }

    /** How far a row can have moved, by any of the statements together. Incomplete if the budget runs out. */
    private static Set<Long> shiftsInAll(List<Event> events, Budget budget) {
        Set<Long> sums = new HashSet<>(Set.of(0L));
        for (Event event : events) {
            long shift = event.statement().footprint().keyShift();
            for (long sum : List.copyOf(sums)) {
                if (shift != 0 && budget.spend()) {
                    sums.add(sum + shift);
                }
            }
        }
        return sums;
    }
}
