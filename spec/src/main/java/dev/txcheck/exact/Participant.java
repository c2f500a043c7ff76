package dev.txcheck.exact;

import dev.txcheck.contract.Level;
import dev.txcheck.history.Attempt;
import dev.txcheck.history.Audit;
import dev.txcheck.history.History;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/** Something that needs a place in the order. An audit takes part as a transaction of no duration. */
record Participant(Role role, Attempt attempt, boolean writes) {

    enum Role {
        COMMIT,
        /** Takes a place or is left out, whichever explains the history. */
        IN_DOUBT,
        /** Needs a state on which the serial model aborts it too. */
        LONE_ABORT,
        AUDIT
    }

    private static final Comparator<Participant> BY_END = Comparator.comparingLong(each -> each.attempt.ended());

    /** In the order in which they ended, which is nearly always a witness and so is tried first. */
    static List<Participant> of(History history) {
        List<Participant> all = new ArrayList<>();
        for (Attempt attempt : history.attempts()) {
            if (attempt.fate() == Attempt.Fate.COMMITTED) {
                all.add(new Participant(Role.COMMIT, attempt, attempt.wrote()));
            } else if (attempt.fate() == Attempt.Fate.IN_DOUBT && attempt.wrote()) {
                all.add(new Participant(Role.IN_DOUBT, attempt, true));
            } else if (LoneAborts.needsExcuse(attempt, history)) {
                all.add(new Participant(Role.LONE_ABORT, attempt, false));
            }
        }
        for (Audit audit : history.audits()) {
            all.add(of(audit));
        }
        all.sort(BY_END);
        return all;
    }

    /**
     * With each reader where it began. A reader of one snapshot fits there, and a search that met it only at its end
     * would have to take back all that it had placed since.
     */
    static List<Participant> withReadersEarly(List<Participant> participants) {
        List<Participant> all = new ArrayList<>(participants);
        all.sort(Comparator.comparingLong(each -> each.writes ? each.attempt.ended() : each.attempt.began()));
        return all;
    }

    static Participant of(Audit audit) {
        Attempt.Ending ending = Attempt.Ending.of(Attempt.Fate.COMMITTED, audit.line(), audit.time());
        Attempt reader = new Attempt(Audit.ACTOR, -1, audit.line(), audit.time(), audit.reads(), ending);
        return new Participant(Role.AUDIT, reader, false);
    }

    boolean mustSee(Participant earlier, Level level) {
        return earlier.attempt.ended() < attempt.began()
                && switch (level.recency()) {
                    case ANY -> false;
                    case SESSION -> earlier.attempt.client() == attempt.client();
                    case REAL_TIME -> true;
                };
    }

    /** Nothing is ordered across an audit, at any level. */
    boolean mustFollow(Participant earlier, Level level) {
        return (role == Role.AUDIT || earlier.role == Role.AUDIT)
                ? earlier.attempt.ended() < attempt.began()
                : mustSee(earlier, level);
    }
}
