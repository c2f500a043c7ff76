package dev.txcheck.exact;

import dev.txcheck.contract.Level;
import dev.txcheck.history.Attempt;
import dev.txcheck.verdict.Anomaly;
import dev.txcheck.verdict.Dependency;
import dev.txcheck.verdict.Dependency.Kind;
import dev.txcheck.verdict.Prohibition;
import dev.txcheck.verdict.Violation;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.IdentityHashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Predicate;

/** Finds a shortest cycle that a level forbids and that the history forces, and names it. */
final class Cycles {
    private static final int LONGEST = 8;
    private static final int MOST_CANDIDATES = 200;

    /** Between two transactions, the dependency that makes the strongest claim comes first. */
    private static final List<Kind> PREFERENCE = List.of(
            Kind.WRITE_WRITE,
            Kind.WRITE_READ,
            Kind.SESSION,
            Kind.REAL_TIME,
            Kind.READ_WRITE,
            Kind.PREDICATE_READ_WRITE);

    private static final Comparator<List<Edge>> PLAINEST_FIRST = Comparator.<List<Edge>>comparingLong(
                    cycle -> count(cycle, Kind.PREDICATE_READ_WRITE))
            .thenComparingLong(cycle -> count(cycle, Kind.READ_WRITE))
            .thenComparingLong(Cycles::rows);

    private final Level level;
    private final Map<String, Integer> places = new HashMap<>();
    private final Map<String, Map<String, List<Edge>>> outgoing = new HashMap<>();

    /** Every cycle has an edge that runs against the order of the commits, and few edges do. */
    private final List<Edge> backward = new ArrayList<>();

    private final Budget budget = new Budget(200_000);

    Cycles(Level level, List<Attempt> commits, List<Edge> edges) {
        this.level = level;
        commits.forEach(commit -> places.put(commit.name(), places.size()));
        edges.stream()
                .sorted(Comparator.comparingInt(edge -> PREFERENCE.indexOf(edge.kind())))
                .filter(edge -> !edge.contradictsRealTime())
                .forEach(edge -> {
                    outgoing.computeIfAbsent(edge.from().name(), name -> new LinkedHashMap<>())
                            .computeIfAbsent(edge.to().name(), name -> new ArrayList<>())
                            .add(edge);
                    if (placeOf(edge.to()) < placeOf(edge.from())) {
                        backward.add(edge);
                    }
                });
    }

    /** Asks whether an edge is forced only once it is part of a cycle, since that takes a search. */
    Optional<Violation> shortest(Predicate<Edge> isForced) {
        IdentityHashMap<Edge, Boolean> forced = new IdentityHashMap<>();
        for (int length = 2; length <= Math.min(LONGEST, places.size()); length++) {
            List<List<Edge>> cycles = new ArrayList<>();
            for (Edge first : backward) {
                collect(new ArrayList<>(List.of(first)), length, cycles);
            }
            cycles.sort(PLAINEST_FIRST);
            for (List<Edge> cycle : cycles) {
                if (cycle.stream().noneMatch(edge -> Boolean.FALSE.equals(forced.get(edge)))
                        && forced.size() < MOST_CANDIDATES
                        && cycle.stream().allMatch(edge -> forced.computeIfAbsent(edge, isForced::test))) {
                    List<Dependency> words = new ArrayList<>();
                    cycle.forEach(edge -> words.add(edge.words().get()));
                    Collections.rotate(
                            words,
                            -words.indexOf(Collections.min(
                                    words,
                                    Comparator.comparingLong(each -> each.from().line()))));
                    return Optional.of(new Violation(names(cycle), words, List.of(), Map.of()));
                }
            }
        }
        return Optional.empty();
    }

    /** A cycle is collected from its last transaction only, which keeps the search among those before that one. */
    private void collect(List<Edge> path, int length, List<List<Edge>> cycles) {
        Attempt start = path.get(0).from();
        int startPlace = placeOf(start);
        Map<String, List<Edge>> onward =
                outgoing.getOrDefault(path.get(path.size() - 1).to().name(), Map.of());
        boolean closing = path.size() == length - 1;
        for (List<Edge> parallel : closing ? List.of(onward.getOrDefault(start.name(), List.of())) : onward.values()) {
            for (Edge next : parallel) {
                if (!budget.spend()) {
                    return;
                }
                boolean goesOn = !closing && placeOf(next.to()) < startPlace && !visits(path, next.to());
                path.add(next);
                if (closing && isForbidden(path)) {
                    cycles.add(List.copyOf(path));
                } else if (goesOn) {
                    collect(path, length, cycles);
                }
                path.remove(path.size() - 1);
            }
        }
    }

    private static boolean visits(List<Edge> path, Attempt commit) {
        return path.stream().anyMatch(step -> step.to().name().equals(commit.name()));
    }

    /** A cycle is forbidden if each anti-dependency in it binds, which depends on the edge that leads into it. */
    private boolean isForbidden(List<Edge> cycle) {
        List<Kind> kinds = kinds(cycle);
        for (int i = 0; i < kinds.size(); i++) {
            Kind previous = kinds.get((i + kinds.size() - 1) % kinds.size());
            Edge edge = cycle.get(i);
            boolean binds = switch (edge.from().ruleAt(level)) {
                case SERIALIZABLE -> true;
                case SNAPSHOT_ISOLATION -> !previous.isAnti();
                case REPEATABLE_READ -> kinds.get(i) == Kind.READ_WRITE || previous.isRecency();
                case READ_UNCOMMITTED -> false;
                default -> previous.isRecency();
            };
            boolean mayBeDirty =
                    edge.kind() == Kind.WRITE_READ && edge.to().ruleAt(level) == Level.Rule.READ_UNCOMMITTED;
            if ((kinds.get(i).isAnti() && !binds) || mayBeDirty) {
                return false;
            }
        }
        return names(cycle).stream().allMatch(name -> Prohibition.of(name, level) != Prohibition.NEVER);
    }

    /** If two writers of a row each missed the other, one overwrote the other, although we may not know which. */
    private static List<Kind> kinds(List<Edge> cycle) {
        boolean lostUpdate = cycle.size() == 2
                && rows(cycle) == 1
                && count(cycle, Kind.READ_WRITE) == 2
                && cycle.get(0).bothWrite();
        return lostUpdate
                ? List.of(Kind.READ_WRITE, Kind.WRITE_WRITE)
                : cycle.stream().map(Edge::kind).toList();
    }

    private static List<Anomaly> names(List<Edge> cycle) {
        return Anomaly.namesOf(kinds(cycle), rows(cycle) == 1);
    }

    private int placeOf(Attempt commit) {
        return Objects.requireNonNull(places.get(commit.name()));
    }

    private static long rows(List<Edge> cycle) {
        return cycle.stream().map(Edge::row).distinct().count();
    }

    private static long count(List<Edge> cycle, Kind kind) {
        return cycle.stream().filter(edge -> edge.kind() == kind).count();
    }
}
