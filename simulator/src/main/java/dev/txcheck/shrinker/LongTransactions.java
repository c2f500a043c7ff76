package dev.txcheck.shrinker;

import dev.txcheck.scenario.Action;
import dev.txcheck.scenario.Scenario;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Makes a case easier to decide. Each transaction that stays open across hundreds of others can have hundreds of places in
 * the order, and to refute a history the checker has to try them in every combination.
 */
public final class LongTransactions {
    private LongTransactions() {}

    /** The scenario with just one of its long transactions, for each of them. Empty unless there are several. */
    public static List<Scenario> eachAlone(Scenario scenario) {
        List<Action> lines = scenario.actions();
        Map<String, Integer> repeatsBeforeBegin = new HashMap<>();
        Set<String> all = new LinkedHashSet<>();
        int repeats = 0;
        for (Action line : lines) {
            if (line instanceof Action.Repeat repeat && repeat.hasOwnTransactions()) {
                repeats++;
            } else if (line.belongsToTransaction()) {
                repeatsBeforeBegin.putIfAbsent(line.actor(), repeats);
                if (repeatsBeforeBegin.getOrDefault(line.actor(), repeats) < repeats) {
                    all.add(line.actor());
                }
            }
        }
        return all.size() < 2
                ? List.of()
                : all.stream()
                        .map(kept -> Edits.without(
                                scenario,
                                i -> all.contains(lines.get(i).actor())
                                        && !lines.get(i).actor().equals(kept)))
                        .toList();
    }
}
