package dev.txcheck.exact;

import dev.txcheck.contract.Level;
import dev.txcheck.history.Attempt;
import dev.txcheck.history.History;
import dev.txcheck.serial.State;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** A depth-first search for an order that explains a history. */
final class OrderSearch {
    /**
     * All that the rest of a search depends on, besides who is decided: the states that can still be seen, and who left
     * each of them.
     */
    private record Position(List<State> visible, List<Integer> leftBy) {}

    private static final int LEFT_OUT = -1;
    private static final int BREADTH_FOR_EACH_DOUBT = 4;
    private static final int MOST_STATES_REMEMBERED = 64;
    private static final int FIT_ANY_STACK = 200;
    private static final long STACK_BYTES_EACH = 8 << 10;

    private final Level level;
    /** Whether every transaction reads from the state just before its place. */
    private final boolean serial;

    private final Demand demand;
    private final List<Participant> participants;
    private final int[] ranks;
    // Of the participants from each position on. They tell where a look through the undecided can stop.
    private final long[] earliestBeginFrom;
    private final long[] earliestEndFrom;
    private final int[] lowestRankFrom;

    /** For each participant, the next in the list that began before it. */
    private final int[] nextToBeginEarlier;

    private final Budget budget;
    private final Replays replays;

    private final BitSet decided = new BitSet();
    /** For each decided participant, the number of the state that it left, or {@link #LEFT_OUT}. */
    private final int[] stateAfter;

    /** The participants that have a place, in its order. */
    private final int[] placed;

    private int placedCount;
    private final List<Attempt> commits = new ArrayList<>();
    private final List<State> states = new ArrayList<>();
    /** By who is decided, so that a position need not be worked out where there is none to compare it with. */
    private final Map<BitSet, Set<Position>> deadEnds = new HashMap<>();

    private long failuresOfUncommitted;
    private final long mostDoubts;
    private boolean leftDoubtsOut;
    /** The transactions that are not known to have committed, by their ends. So many of them have been judged. */
    private final List<Attempt> uncommitted;

    private int judged;

    /**
     * Starts a search.
     *
     * @param participants in the order in which to try them
     * @param breadth how many of its choices a transaction is replayed with, at each place. It also bounds how many commits in doubt are taken to have committed together
     */
    OrderSearch(ExactChecker checker, History history, List<Participant> participants, Demand demand, long breadth) {

        this.level = checker.level();
        this.serial = isSerial(level, history);
        this.demand = demand;
        this.participants = participants;
        this.budget = new Budget(checker.budget());
        this.replays = new Replays(checker, history, budget, breadth);
        this.mostDoubts = breadth / BREADTH_FOR_EACH_DOUBT;
        this.stateAfter = new int[participants.size()];
        this.placed = new int[participants.size()];
        this.ranks = participants.stream()
                .mapToInt(each -> demand.rank(each.attempt()))
                .toArray();
        this.uncommitted = new ArrayList<>(history.attempts());
        uncommitted.removeIf(attempt -> attempt.fate() == Attempt.Fate.COMMITTED);
        uncommitted.sort(Comparator.comparingLong(Attempt::ended));
        this.earliestBeginFrom = new long[participants.size()];
        this.earliestEndFrom = new long[participants.size()];
        this.lowestRankFrom = new int[participants.size()];
        this.nextToBeginEarlier = nextToBeginEarlier(participants);
        long earliestBegin = Long.MAX_VALUE;
        long earliest = Long.MAX_VALUE;
        int lowest = Integer.MAX_VALUE;
        for (int i = participants.size() - 1; i >= 0; i--) {
            earliest = Math.min(earliest, participants.get(i).attempt().ended());
            lowest = ranks[i] < 0 ? lowest : Math.min(lowest, ranks[i]);
            earliestBegin =
                    Math.min(earliestBegin, participants.get(i).attempt().began());
            earliestBeginFrom[i] = earliestBegin;
            earliestEndFrom[i] = earliest;
            lowestRankFrom[i] = lowest;
        }
        states.add(State.of(history.tables()));
    }

    private static int[] nextToBeginEarlier(List<Participant> participants) {
        int[] earlier = new int[participants.size()];
        for (int i = earlier.length - 1; i >= 0; i--) {
            long began = participants.get(i).attempt().began();
            int next = i + 1;
            while (next < earlier.length && participants.get(next).attempt().began() >= began) {
                next = earlier[next];
            }
            earlier[i] = next;
        }
        return earlier;
    }

    /** The search recurses for each participant, so a long one gets a thread with a stack to match. */
    SearchResult run() {
        if (participants.size() <= FIT_ANY_STACK) {
            return search();
        }
        long stackBytes = STACK_BYTES_EACH * participants.size();
        try {
            return CompletableFuture.supplyAsync(this::search, work -> {
                        Thread thread = new Thread(null, work, "txcheck-search", stackBytes);
                        thread.setDaemon(true);
                        thread.start();
                    })
                    .join();
        } catch (CompletionException e) {
            if (e.getCause() instanceof Error error) {
                throw error;
            }
            throw e.getCause() instanceof RuntimeException thrown ? thrown : e;
        }
    }

    private SearchResult search() {
        if (extend()) {
            return new SearchResult.Order(commits, states);
        }
        return budget.overdrawn() ? new SearchResult.OutOfBudget() : new SearchResult.None();
    }

    /** If so, finding no order proves nothing. */
    boolean leftChoicesOut() {
        return replays.leftChoicesOut() || leftDoubtsOut;
    }

    private boolean extend() {
        int judgedBefore = judged;
        int due = dueUncommitted();
        if (!sawOnlyCommittedRows(uncommitted.subList(judgedBefore, due))) {
            failuresOfUncommitted++;
            return false;
        }
        judged = due;
        boolean found = completeOrPlace();
        judged = judgedBefore;
        return found;
    }

    /**
     * In real time a transaction that did not commit can be judged once all that began before its end have their
     * places. A wrong order is then given up at once, and not after all the later transactions have been tried.
     */
    private int dueUncommitted() {
        int next = decided.nextClearBit(0);
        int due = judged;
        while (level.recency() == Level.Recency.REAL_TIME
                && next < participants.size()
                && due < uncommitted.size()
                && uncommitted.get(due).ended() < earliestBeginFrom[next]) {
            due++;
        }
        return due;
    }

    private boolean completeOrPlace() {
        if (onlyDoubtsAreLeft()) {
            if (!sawOnlyCommittedRows(uncommitted.subList(judged, uncommitted.size()))) {
                failuresOfUncommitted++;
            } else if (demand.accepts(current())) {
                return true;
            }
        }
        Set<Position> known = deadEnds.get(decided);
        if (known != null && known.contains(position())) {
            return false;
        }
        long failuresBefore = failuresOfUncommitted;
        if (placeAny()) {
            return true;
        }
        // What aborted transactions may have seen depends on the way here, so a failure of theirs is not remembered.
        if (remembersDeadEnds(level, serial) && failuresOfUncommitted == failuresBefore && !budget.overdrawn()) {
            Position position = position();
            if (position != null) {
                deadEnds.computeIfAbsent((BitSet) decided.clone(), first -> new HashSet<>())
                        .add(position);
            }
        }
        return false;
    }

    private static boolean isSerial(Level level, History history) {
        return level.rule() == Level.Rule.SERIALIZABLE
                && history.attempts().stream().allMatch(each -> each.ruleAt(level) == Level.Rule.SERIALIZABLE);
    }

    /** True where old states pass out of sight, so that different ways can lead to the same position. */
    static boolean remembersDeadEnds(Level level, boolean serial) {
        return serial || level.recency() != Level.Recency.ANY;
    }

    /** Null while a long transaction keeps so many states in sight that no other way is likely to lead here. */
    private @Nullable Position position() {
        int oldest = serial ? states.size() - 1 : oldestStateInSight();
        if (states.size() - oldest > MOST_STATES_REMEMBERED) {
            return null;
        }
        List<Integer> leftBy = new ArrayList<>();
        for (int at = placedCount - 1; at >= 0 && stateAfter[placed[at]] > oldest; at--) {
            leftBy.add(placed[at]);
            leftBy.add(stateAfter[placed[at]] - oldest);
        }
        budget.spendOnLooks(states.size() - oldest + participants.size() / Long.SIZE);
        return new Position(List.copyOf(states.subList(oldest, states.size())), leftBy);
    }

    /** The oldest that any undecided participant may see. Of a client's, the first to begin sees furthest back. */
    private int oldestStateInSight() {
        Map<Integer, Participant> firstOfClient = new HashMap<>();
        long firstBegin = Long.MAX_VALUE;
        int next = decided.nextClearBit(0);
        for (;
                next < participants.size() && earliestBeginFrom[next] <= firstBegin;
                next = decided.nextClearBit(next + 1)) {
            Participant participant = participants.get(next);
            if (participant.role() != Participant.Role.AUDIT && !readsAtItsPlace(participant)) {
                firstOfClient.merge(
                        participant.attempt().client(),
                        participant,
                        (one, other) -> one.attempt().began() <= other.attempt().began() ? one : other);
                if (level.recency() == Level.Recency.REAL_TIME) {
                    firstBegin = Math.min(firstBegin, participant.attempt().began());
                }
            }
        }
        budget.spendOnLooks(next - decided.nextClearBit(0));
        int oldest = states.size() - 1;
        for (Participant first : firstOfClient.values()) {
            oldest = Math.min(oldest, oldestVisibleState(first));
        }
        return oldest;
    }

    /** In real time, a reader of an older snapshot could just as well have had its place there. */
    private boolean readsAtItsPlace(Participant participant) {
        Level.Rule rule = participant.attempt().ruleAt(level);
        boolean readsOneSnapshot = !participant.writes()
                && level.recency() == Level.Recency.REAL_TIME
                && rule.implies(Level.Rule.SNAPSHOT_ISOLATION);
        // A demand may ask which states it could have seen.
        return demand.equals(Demand.NONE) && (rule == Level.Rule.SERIALIZABLE || readsOneSnapshot);
    }

    private boolean placeAny() {
        long earliestEnd = Long.MAX_VALUE;
        for (int next = decided.nextClearBit(0); next < participants.size(); next = nextCandidate(next, earliestEnd)) {
            if (budget.overdrawn()) {
                return false;
            }
            if (!isInDoubt(next) && (level.recency() == Level.Recency.REAL_TIME || demand.keepsRealTime())) {
                earliestEnd =
                        Math.min(earliestEnd, participants.get(next).attempt().ended());
            }
            if (!isReady(next) || isOneDoubtTooMany(next)) {
                continue;
            }
            Participant participant = participants.get(next);
            BitSet passedOver = undecidedBefore(next);
            int oldest = readsAtItsPlace(participant) ? states.size() - 1 : oldestVisibleState(participant);
            List<State> visible = states.subList(oldest, states.size());
            int index = next;
            if (participant.writes()) {
                if (replays.anyStateAfter(
                        participant.attempt(),
                        visible,
                        after -> isAdmitted(participant, oldest, after) && place(index, passedOver, after))) {
                    return true;
                }
            } else if (!followsItsTransaction(participant)
                    && replays.explainsReader(participant, visible)
                    && isAdmitted(participant, oldest, current())) {
                boolean found = place(index, passedOver, current());
                // A reader changes no state, so if it fits here at no cost, no later place can do better.
                if (found || passedOver.isEmpty()) {
                    return found;
                }
            }
        }
        return false;
    }

    /**
     * Commits that queue behind a lock are all in doubt after a crash, although few can have taken effect. A narrow search
     * therefore places only a few between two audits, and not every subset in every order.
     */
    private boolean isOneDoubtTooMany(int index) {
        if (!isInDoubt(index)) {
            return false;
        }
        int doubts = 0;
        for (int at = placedCount - 1; at >= 0 && participants.get(placed[at]).role() != Participant.Role.AUDIT; at--) {
            doubts += isInDoubt(placed[at]) ? 1 : 0;
        }
        leftDoubtsOut |= doubts >= mostDoubts;
        return doubts >= mostDoubts;
    }

    /** In real time, nothing that began after an undecided commit had ended can come next. */
    private int nextCandidate(int after, long earliestEnd) {
        int next = decided.nextClearBit(after + 1);
        while (next < participants.size()
                && earliestEnd < participants.get(next).attempt().began()) {
            next = earliestEnd < earliestBeginFrom[next]
                    ? participants.size()
                    : decided.nextClearBit(nextToBeginEarlier[next]);
        }
        return next;
    }

    /** A statement that failed cannot owe that to what its own transaction committed later. */
    private boolean followsItsTransaction(Participant participant) {
        Attempt attempt = participant.attempt();
        return attempt.isPart()
                && commits.stream().anyMatch(commit -> commit.name().equals(attempt.name()));
    }

    private boolean isAdmitted(Participant participant, int oldest, State after) {
        return demand.admits(new Demand.Place(participant.attempt(), commits, states, oldest, after));
    }

    private boolean place(int index, BitSet passedOver, State after) {
        Participant participant = participants.get(index);
        boolean commit = participant.role() == Participant.Role.COMMIT || participant.writes();
        if (commit) {
            commits.add(participant.attempt());
            states.add(after);
        }
        for (int doubt = passedOver.nextSetBit(0); doubt >= 0; doubt = passedOver.nextSetBit(doubt + 1)) {
            stateAfter[doubt] = LEFT_OUT;
        }
        stateAfter[index] = states.size() - 1;
        decided.or(passedOver);
        decided.set(index);
        placed[placedCount++] = index;
        if (extend()) {
            return true;
        }
        placedCount--;
        decided.clear(index);
        decided.andNot(passedOver);
        if (commit) {
            commits.remove(commits.size() - 1);
            states.remove(states.size() - 1);
        }
        return false;
    }

    private boolean isReady(int index) {
        for (int other = decided.nextClearBit(0);
                mayFollowAnyFrom(index, other);
                other = decided.nextClearBit(other + 1)) {
            if (!isInDoubt(other) && mustFollow(index, other)) {
                return false;
            }
        }
        return true;
    }

    /** The commits in doubt that could only have come earlier, and that placing this one therefore leaves out. */
    private BitSet undecidedBefore(int index) {
        BitSet before = new BitSet(0);
        for (int other = decided.nextClearBit(0);
                mayFollowAnyFrom(index, other);
                other = decided.nextClearBit(other + 1)) {
            if (isInDoubt(other) && mustFollow(index, other)) {
                before.set(other);
            }
        }
        return before;
    }

    private boolean mayFollowAnyFrom(int index, int from) {
        return from < participants.size()
                && (earliestEndFrom[from] < participants.get(index).attempt().began()
                        || lowestRankFrom[from] < ranks[index]);
    }

    private boolean mustFollow(int later, int earlier) {
        Participant first = participants.get(earlier);
        Participant second = participants.get(later);
        return second.mustFollow(first, level)
                || (0 <= ranks[earlier] && ranks[earlier] < ranks[later])
                || (demand.keepsRealTime()
                        && first.attempt().ended() < second.attempt().began());
    }

    /** The state that was left by the last to have been placed of those that it must see. */
    private int oldestVisibleState(Participant participant) {
        for (int at = level.recency() == Level.Recency.ANY ? -1 : placedCount - 1; at >= 0; at--) {
            if (participant.mustSee(participants.get(placed[at]), level)) {
                return stateAfter[placed[at]];
            }
        }
        return 0;
    }

    private boolean onlyDoubtsAreLeft() {
        for (int next = decided.nextClearBit(0); next < participants.size(); next = decided.nextClearBit(next + 1)) {
            if (!isInDoubt(next)) {
                return false;
            }
        }
        return true;
    }

    private boolean sawOnlyCommittedRows(List<Attempt> attempts) {
        if (attempts.isEmpty()) {
            return true;
        }
        Map<String, RowVersions> known = new HashMap<>(4);
        for (Attempt attempt : attempts) {
            boolean committed = attempt.fate() == Attempt.Fate.IN_DOUBT && commits.contains(attempt);
            if (!committed
                    && !replays.explainsUncommitted(
                            attempt, List.of(stateAt(attempt.began()), stateAt(attempt.ended())), states, known)) {
                return false;
            }
        }
        return true;
    }

    /** About the state at that time, since commits come about in the order of their ends. */
    private State stateAt(long time) {
        int low = 0;
        for (int high = commits.size(); low < high; ) {
            int middle = (low + high) / 2;
            if (commits.get(middle).ended() < time) {
                low = middle + 1;
            } else {
                high = middle;
            }
        }
        return states.get(low);
    }

    private boolean isInDoubt(int index) {
        return participants.get(index).role() == Participant.Role.IN_DOUBT;
    }

    private State current() {
        return states.get(states.size() - 1);
    }
}
