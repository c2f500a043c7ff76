package dev.txcheck.exact;

import dev.txcheck.contract.Level;
import dev.txcheck.exact.WrittenValues.Write;
import dev.txcheck.history.Attempt;
import dev.txcheck.history.Audit;
import dev.txcheck.history.History;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Orders a large history by what its reads force. A read leaves each rival write a choice: to come after the read,
 * or before a write that the read may have seen. If no set of choices is free of cycles, there is no order. Otherwise the
 * choices give an order that is worth trying first, although only its replay can show that it is right.
 */
final class Precedences {
    private static final int MOST_GUESSES = 300;

    /** The choices can number the cube of the transactions. Past this, the order found so far has to do. */
    private static final int MOST_CHAINS_EXAMINED = 6_000_000;

    private static final int MOST_PARTICIPANTS = 1_300;

    /** At least one of these chains of nodes is in order. The likeliest comes first. */
    private record Choice(List<int[]> chains) {}

    private final Level level;
    private final List<Participant> participants;
    private final Provenance provenance;

    /** Participant {@code i} takes its snapshot at node {@code 2i} and commits at {@code 2i + 1}. Keyed by its beginning. */
    private final Map<Long, Integer> indexes = new HashMap<>();

    private final List<Integer> nodesByTime = new ArrayList<>();
    private final List<Choice> choices = new ArrayList<>();
    private int guesses;
    private long chainsExamined;

    private Precedences(Level level, History history, List<Participant> participants) {
        this.level = level;
        this.participants = participants;
        this.provenance = new Provenance(history);
        for (int index = 0; index < participants.size(); index++) {
            if (!participants.get(index).attempt().isPart()) {
                indexes.put(participants.get(index).attempt().began(), index);
            }
            nodesByTime.addAll(List.of(2 * index, 2 * index + 1));
        }
        nodesByTime.sort(Comparator.comparingLong(this::timeOf));
    }

    /** The participants, which come in the order of their ends, in a likelier order. Null if there is no order at all. */
    static @Nullable List<Participant> likelyOrder(Level level, History history, List<Participant> participants) {
        return participants.size() > MOST_PARTICIPANTS
                ? participants
                : new Precedences(level, history, participants).likelyOrder();
    }

    private @Nullable List<Participant> likelyOrder() {
        if (indexes.size()
                < participants.stream().filter(each -> !each.attempt().isPart()).count()) {
            return participants;
        } else if (provenance.shownUncommittedValue.stream().anyMatch(this::readsCommitted)) {
            return null;
        }
        Reach reach = new Reach(nodesByTime.size());
        List<Integer> nodes = addCertain(reach) ? resolve(reach, choices) : null;
        return nodes == null
                ? null
                : nodes.stream()
                        .filter(node -> node % 2 == 1)
                        .map(node -> participants.get(node / 2))
                        .toList();
    }

    private boolean addCertain(Reach reach) {
        boolean acyclic = true;
        for (int later = 0; later < participants.size(); later++) {
            Participant second = participants.get(later);
            acyclic &= reach.add(2 * later, 2 * later + 1);
            for (int earlier = later - 1; earlier >= 0; earlier--) {
                Participant first = participants.get(earlier);
                boolean certain =
                        first.role() != Participant.Role.IN_DOUBT && second.role() != Participant.Role.IN_DOUBT;
                if (certain && second.mustFollow(first, level)) {
                    acyclic &= reach.add(2 * earlier + 1, 2 * later + (second.mustSee(first, level) ? 0 : 1));
                }
            }
        }
        for (Provenance.Observation seen : provenance.observations) {
            if (seen.reader().fate() == Attempt.Fate.COMMITTED
                    && readsCommitted(seen.reader())
                    && chainsExamined < MOST_CHAINS_EXAMINED / 4) {
                add(seen);
            }
        }
        for (Edge edge : provenance.overwrites) {
            acyclic &= reach.add(commit(edge.from()), commit(edge.to()));
        }
        if (level.rule() == Level.Rule.SNAPSHOT_ISOLATION) {
            provenance.certainWrites.values().forEach(this::keepApart);
        }
        return acyclic;
    }

    private void add(Provenance.Observation seen) {
        boolean audit = seen.reader().name().equals(Audit.ACTOR);
        Level.Rule rule = seen.reader().ruleAt(level);
        int read = commit(seen.reader()) - (rule == Level.Rule.SNAPSHOT_ISOLATION && !audit ? 1 : 0);
        long readAt = seen.reader().began();
        List<Integer> sources = seen.sources().stream()
                .map(source -> commit(source.attempt()))
                .sorted(Comparator.comparingLong(source -> Math.abs(readAt - timeOf(source))))
                .toList();
        if (seen.found()) {
            choices.add(new Choice(
                    sources.stream().map(source -> new int[] {source, read}).toList()));
        }
        boolean readsOneState = audit
                || rule.implies(Level.Rule.SNAPSHOT_ISOLATION)
                || (rule == Level.Rule.REPEATABLE_READ && seen.found());
        for (Write write : readsOneState ? seen.rivals() : List.<Write>of()) {
            int rival = commit(write.attempt());
            List<int[]> chains = new ArrayList<>(sources.size() + 1);
            sources.forEach(source -> chains.add(new int[] {rival, source, read}));
            boolean cameLater = sources.stream()
                    .noneMatch(source -> timeOf(rival) < timeOf(source)
                            && timeOf(source) < seen.reader().ended());
            chains.add(cameLater ? 0 : chains.size(), new int[] {read, rival});
            choices.add(new Choice(chains));
            chainsExamined += chains.size();
        }
    }

    /** Of two transactions that write one row, one commits before the other takes its snapshot. */
    private void keepApart(List<Write> writes) {
        int[] commits = writes.stream()
                .filter(write -> write.attempt().ruleAt(level) == Level.Rule.SNAPSHOT_ISOLATION)
                .mapToInt(write -> commit(write.attempt()))
                .distinct()
                .sorted()
                .toArray();
        for (int i = 0; i < commits.length; i++) {
            for (int j = i + 1; j < commits.length; j++) {
                choices.add(new Choice(
                        List.of(new int[] {commits[i], commits[j] - 1}, new int[] {commits[j], commits[i] - 1})));
            }
        }
    }

    /** An order of the nodes that keeps every choice, or the best so far once the guesses are used up. */
    private @Nullable List<Integer> resolve(Reach reach, List<Choice> undecided) {
        List<Choice> open = propagate(reach, undecided);
        if (open == null) {
            return null;
        }
        List<Integer> order = reach.sorted(nodesByTime);
        int[] place = new int[order.size()];
        for (int i = 0; i < place.length; i++) {
            place[order.get(i)] = i;
        }
        Choice broken = open.stream()
                .filter(choice -> choice.chains().stream()
                        .noneMatch(chain -> allLinks(chain, (from, to) -> place[from] < place[to])))
                .findFirst()
                .orElse(null);
        if (broken == null || ++guesses > MOST_GUESSES || chainsExamined > MOST_CHAINS_EXAMINED) {
            return order;
        }
        for (int[] chain : broken.chains()) {
            Reach guessed = reach.copy();
            List<Integer> found = allLinks(chain, guessed::add) ? resolve(guessed, open) : null;
            if (found != null) {
                return found;
            }
        }
        return null;
    }

    /** Makes each choice that has only one chain left. Returns the others, or null if one has none. */
    private @Nullable List<Choice> propagate(Reach reach, List<Choice> choices) {
        List<Choice> open = choices;
        for (boolean learnt = true; learnt && chainsExamined <= MOST_CHAINS_EXAMINED; ) {
            learnt = false;
            List<Choice> left = new ArrayList<>();
            for (Choice choice : open) {
                chainsExamined += choice.chains().size();
                List<int[]> possible = new ArrayList<>(2);
                boolean kept = false;
                for (int[] chain : choice.chains()) {
                    kept |= allLinks(chain, reach::has);
                    if (!kept && allLinks(chain, (from, to) -> !reach.has(to, from))) {
                        possible.add(chain);
                    }
                }
                if (!kept && possible.size() > 1) {
                    left.add(new Choice(possible));
                } else if (!kept && (possible.isEmpty() || !allLinks(possible.get(0), reach::add))) {
                    return null;
                }
                learnt |= !kept && possible.size() == 1;
            }
            open = left;
        }
        return open;
    }

    private interface Link {
        boolean test(int from, int to);
    }

    private static boolean allLinks(int[] chain, Link link) {
        for (int i = 1; i < chain.length; i++) {
            if (!link.test(chain[i - 1], chain[i])) {
                return false;
            }
        }
        return true;
    }

    private boolean readsCommitted(Attempt reader) {
        return reader.ruleAt(level) != Level.Rule.READ_UNCOMMITTED
                || reader.name().equals(Audit.ACTOR);
    }

    private int commit(Attempt attempt) {
        return 2 * Objects.requireNonNull(indexes.get(attempt.began())) + 1;
    }

    private long timeOf(int node) {
        Attempt attempt = participants.get(node / 2).attempt();
        return node % 2 == 0 ? attempt.began() : attempt.ended();
    }

    /** Which nodes come before which, closed under transitivity. */
    private static final class Reach {
        private final BitSet[] earlier;

        Reach(int nodes) {
            earlier = new BitSet[nodes];
            Arrays.setAll(earlier, node -> new BitSet());
        }

        Reach copy() {
            Reach copy = new Reach(earlier.length);
            Arrays.setAll(copy.earlier, node -> earlier[node].clone());
            return copy;
        }

        boolean has(int from, int to) {
            return earlier[to].get(from);
        }

        /** Returns false, and adds nothing, if it would close a cycle. */
        boolean add(int from, int to) {
            if (has(to, from)) {
                return false;
            }
            for (int node = has(from, to) ? earlier.length : 0; node < earlier.length; node++) {
                if (node == to || has(to, node)) {
                    earlier[node].or(earlier[from]);
                    earlier[node].set(from);
                }
            }
            return true;
        }

        /** The nodes in the preferred order, except that each is pulled ahead of the first that must follow it. */
        List<Integer> sorted(List<Integer> preferred) {
            Set<Integer> order = new LinkedHashSet<>();
            BitSet waiting = new BitSet();
            waiting.set(0, earlier.length);
            preferred.forEach(node -> place(node, preferred, waiting, order));
            return List.copyOf(order);
        }

        private void place(int node, List<Integer> preferred, BitSet waiting, Set<Integer> order) {
            for (int i = 0; earlier[node].intersects(waiting); i++) {
                if (waiting.get(preferred.get(i)) && has(preferred.get(i), node)) {
                    place(preferred.get(i), preferred, waiting, order);
                }
            }
            waiting.clear(node);
            order.add(node);
        }
    }
}
