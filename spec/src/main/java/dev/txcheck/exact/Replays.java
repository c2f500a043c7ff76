package dev.txcheck.exact;

import dev.txcheck.contract.Level;
import dev.txcheck.contract.Quirk;
import dev.txcheck.history.Attempt;
import dev.txcheck.history.Event;
import dev.txcheck.history.History;
import dev.txcheck.serial.Footprint;
import dev.txcheck.serial.Reply;
import dev.txcheck.serial.SerialTransaction;
import dev.txcheck.serial.State;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/**
 * The ways in which a level lets one transaction be explained. Each method takes the states that the transaction may
 * see, oldest first; the last is the one just before its place.
 */
final class Replays {
    /** After so many, a transaction that did not commit is judged key by key. */
    private static final int WHOLE_REPLAYS = 32;

    private final ExactChecker checker;
    private final History history;

    private final Budget budget;
    private final long breadth;
    /** A long transaction is tried at many places, each with all the snapshots before it. These gave other replies. */
    private final IdentityHashMap<Attempt, Set<State>> misfitSnapshots = new IdentityHashMap<>(4);

    private @Nullable WrittenValues writtenValues;
    private boolean leftChoicesOut;

    Replays(ExactChecker checker, History history, Budget budget, long breadth) {
        this.breadth = breadth;
        this.checker = checker;
        this.history = history;

        this.budget = budget;
    }

    boolean leftChoicesOut() {
        return leftChoicesOut;
    }

    boolean explainsReader(Participant reader, List<State> visible) {
        return switch (reader.role()) {
            case AUDIT ->
                budget.spend(reader.attempt()) && serially(reader.attempt().events(), last(visible)) != null;
            case LONE_ABORT ->
                budget.spend() && LoneAborts.isExcusedOn(last(visible), reader.attempt(), checker.quirks());
            case COMMIT, IN_DOUBT -> anyStateAfter(reader.attempt(), visible, after -> true);
        };
    }

    /** Offers each state that the commit can leave, until one is accepted. */
    boolean anyStateAfter(Attempt attempt, List<State> states, Predicate<State> accept) {
        if (!budget.spend(attempt)) {
            return false;
        }
        // Accepting an outcome extends the caller's list of states, which would invalidate a view of it.
        List<State> visible = attempt.ruleAt(checker.level()) == Level.Rule.SERIALIZABLE
                ? List.of(last(states))
                : List.copyOf(states);
        State before = last(visible);
        // Only under snapshots does it matter which rows were written, and every snapshot that fits writes the same.
        Set<State> offered = new HashSet<>();
        Predicate<@Nullable State> offer = after -> after != null && offered.add(after) && accept.test(after);
        // Every level allows the serial run, and few writes can have another effect than they have there.
        State serial = serially(attempt.events(), before);
        if (serial != null) {
            if (accept.test(serial)) {
                return true;
            }
            if (attempt.events().stream().noneMatch(Replays::hasOpenEffect)) {
                return false;
            }
            offered.add(serial);
        }
        return switch (attempt.ruleAt(checker.level())) {
            case SERIALIZABLE -> false;
            case SNAPSHOT_ISOLATION -> anySnapshot(attempt, visible, offer);
            case REPEATABLE_READ, ITEM_CUT_ISOLATION, STATEMENT_READ_COMMITTED, READ_COMMITTED, READ_UNCOMMITTED ->
                anyRowwise(attempt, visible, offer);
            case READ_ATOMIC, CAUSAL, PREFIX, PARALLEL_SNAPSHOT_ISOLATION, LINEARIZABLE ->
                throw new IllegalStateException(checker.level() + " does not judge scenarios");
        };
    }

    private boolean anySnapshot(Attempt attempt, List<State> visible, Predicate<@Nullable State> offer) {
        // In real time the oldest state is the likeliest snapshot. Otherwise it is the empty store.
        boolean oldestFirst = checker.level().recency() == Level.Recency.REAL_TIME;
        Set<State> misfits =
                misfitSnapshots.computeIfAbsent(attempt, first -> Collections.newSetFromMap(new IdentityHashMap<>(4)));
        budget.spendOnLooks(visible.size());
        for (int tried = 0; tried < visible.size() - 1; tried++) {
            int snapshot = oldestFirst ? tried : visible.size() - 2 - tried;
            if (misfits.contains(visible.get(snapshot))) {
                continue;
            } else if (!budget.spend(attempt)) {
                return false;
            }
            SnapshotReplay replay = new SnapshotReplay(visible.subList(snapshot, visible.size()), checker.quirks());
            if (offer.test(replay.commit(attempt))) {
                return true;
            } else if (replay.failsAtEveryPlace()) {
                misfits.add(visible.get(snapshot));
            }
        }
        return false;
    }

    private boolean anyRowwise(Attempt attempt, List<State> visible, Predicate<@Nullable State> offer) {
        budget.spendOnStates(visible.size());
        Set<Quirk> quirks = checker.quirks();
        Replacements replacements = quirks.contains(Quirk.MISSED_REPLACEMENTS) || quirks.contains(Quirk.RECHECKED_ROWS)
                ? Replacements.during(attempt, history)
                : Replacements.NONE;
        Visibility visibility = new Visibility(
                visible,
                attempt.ruleAt(checker.level()),
                quirks,
                dirtyValuesFor(attempt),
                false,
                replacements,
                new HashMap<>(4));
        Choices choices = new Choices();
        for (long replays = 0; replays < breadth; replays++) {
            RowwiseReplay replay = new RowwiseReplay(visibility, choices);
            if (replay.explains(attempt.events()) && offer.test(replay.commitOn(last(visible)))) {
                return true;
            } else if (!choices.advance() || !budget.spend(attempt)) {
                return false;
            }
        }
        leftChoicesOut = true;
        return false;
    }

    private @Nullable WrittenValues dirtyValuesFor(Attempt attempt) {
        if (attempt.ruleAt(checker.level()) != Level.Rule.READ_UNCOMMITTED) {
            return null;
        }
        writtenValues = writtenValues == null ? new WrittenValues(history) : writtenValues;
        return writtenValues;
    }

    /**
     * Whether a transaction that did not commit saw only its own writes and committed rows.
     *
     * @param likeliest the states on which it may simply have run alone, which is far quicker to try
     * @param known what earlier calls with the same states have worked out
     */
    boolean explainsUncommitted(
            Attempt attempt, List<State> likeliest, List<State> all, Map<String, RowVersions> known) {
        int end = attempt.events().size();
        while (end > 0 && !tellsOfRows(attempt.events().get(end - 1).reply())) {
            end--;
        }
        if (end == 0) {
            return true;
        }
        List<Event> events = attempt.events().subList(0, end);
        for (State state : likeliest) {
            if (serially(events, state) != null) {
                return true;
            }
        }
        budget.spendOnStates(all.size());
        Visibility visibility = new Visibility(
                all,
                Level.Rule.READ_COMMITTED,
                checker.quirks(),
                dirtyValuesFor(attempt),
                true,
                Replacements.NONE,
                known);
        Choices choices = new Choices();
        for (int replays = 0; replays < WHOLE_REPLAYS; replays++) {
            if (new RowwiseReplay(visibility, choices).explains(events)) {
                return true;
            } else if (!choices.advance()) {
                return false;
            }
        }
        return Focus.onEachKey(events, budget).stream().allMatch(focus -> explainsKey(focus, visibility));
    }

    private static boolean tellsOfRows(Reply reply) {
        return reply instanceof Reply.OfRows || reply instanceof Reply.Count;
    }

    private boolean explainsKey(Focus focus, Visibility visibility) {
        Choices choices = new Choices();
        do {
            if (new RowwiseReplay(visibility, choices, focus).explains(focus.events())) {
                return true;
            }
        } while (choices.advance() && budget.spend());
        return false;
    }

    private static @Nullable State serially(List<Event> events, State before) {
        SerialTransaction serial = new SerialTransaction(before);
        for (Event event : events) {
            if (!event.replayOn(serial).equals(event.reply())) {
                return null;
            }
        }
        return serial.state();
    }

    /** Whether the reply leaves open what the write did. */
    private static boolean hasOpenEffect(Event event) {
        Footprint footprint = event.footprint();
        return event.wrote()
                && (footprint.kind() == Footprint.Kind.UPSERT || (footprint.changesRows() && !footprint.byKey()));
    }

    private static State last(List<State> states) {
        return states.get(states.size() - 1);
    }
}
