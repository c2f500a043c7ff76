package dev.txcheck.exact;

import dev.txcheck.history.Attempt;
import dev.txcheck.history.Event;
import dev.txcheck.serial.Reply;
import java.util.List;

/** The work that a search may still do. */
final class Budget {
    private static final int STATEMENT_IN_ROWS = 8;
    private static final int REPLAY_IN_ROWS = 256;
    private static final int STATES_IN_A_REPLAY = 2;

    private static final int FREE_STATES = 32;
    private static final int LOOKS_IN_A_REPLAY = 32;

    private long left;

    Budget(long replays) {
        left = replays;
    }

    /** Takes one replay, and says whether there was one to take. */
    boolean spend() {
        return left-- > 0;
    }

    /** As {@link #spend()}, but a long transaction, or one that was shown many rows, counts as several. */
    boolean spend(Attempt replayed) {
        left -= costOf(replayed) - 1;
        return spend();
    }

    static long ofOnePass(List<Participant> participants) {
        long cost = 0;
        for (Participant participant : participants) {
            cost += costOf(participant.attempt());
        }
        return cost;
    }

    private static long costOf(Attempt replayed) {
        long size = 0;
        for (Event event : replayed.events()) {
            int changed = event.reply() instanceof Reply.Count count ? count.rows() : 0;
            size += STATEMENT_IN_ROWS * (1L + changed) + event.rows().size();
        }
        return 1 + size / REPLAY_IN_ROWS;
    }

    /** Going through the versions of a long run of states is as dear as many replays. */
    void spendOnStates(int states) {
        left -= Math.max(0, states - FREE_STATES) / STATES_IN_A_REPLAY;
    }

    /** Takes so many looks at a state or a participant, each of which is far cheaper than a replay. */
    void spendOnLooks(int looks) {
        left -= looks / LOOKS_IN_A_REPLAY;
    }

    boolean overdrawn() {
        return left < 0;
    }
}
