package dev.txcheck.exact;

import dev.txcheck.contract.Quirk;
import dev.txcheck.contract.Row;
import dev.txcheck.history.Attempt;
import dev.txcheck.history.Event;
import dev.txcheck.serial.Footprint;
import dev.txcheck.serial.Reply;
import dev.txcheck.serial.SerialTransaction;
import dev.txcheck.serial.State;
import dev.txcheck.serial.Statement;
import dev.txcheck.serial.TableState;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Runs a transaction serially on a snapshot, then carries its net effect over to the state before its place. */
final class SnapshotReplay {
    private final List<State> sinceSnapshot;
    private final State before;
    private final boolean keyReuse;
    private final boolean conflictsByValue;

    /** The snapshot, less its ghosts. */
    private State base;
    /** With key reuse: rows that the snapshot still shows, but that no longer stand in the way of a write. */
    private State ghosts = State.of(List.of());

    /** The same without those whose keys the transaction has taken, which a store may hide behind the new rows. */
    private State unreplacedGhosts = ghosts;

    private boolean gaveOtherReply;

    /** Takes the states from the snapshot to the one just before the transaction's place. */
    SnapshotReplay(List<State> sinceSnapshot, Set<Quirk> quirks) {
        this.sinceSnapshot = sinceSnapshot;
        this.base = sinceSnapshot.get(0);
        this.before = sinceSnapshot.get(sinceSnapshot.size() - 1);
        this.keyReuse = quirks.contains(Quirk.KEY_REUSE);
        this.conflictsByValue = quirks.contains(Quirk.CONFLICTS_BY_VALUE);
    }

    /** The state after the commit, or null if this snapshot does not explain it. */
    @Nullable
    State commit(Attempt attempt) {
        SerialTransaction serial = new SerialTransaction(base);
        for (Event event : attempt.events()) {
            if (keyReuse && takesFreedKey(event)) {
                serial = new SerialTransaction(
                        withoutGhosts(serial.state(), event.statement().table()));
            }
            Reply expected = event.replayOn(serial);
            if (keyReuse && expected.equals(Reply.Aborted.DUPLICATE_KEY)) {
                serial = new SerialTransaction(
                        withoutGhosts(serial.state(), event.statement().table()));
                expected = event.replayOn(serial);
            }
            gaveOtherReply = ghosts.tables().isEmpty()
                    ? !expected.equals(event.reply())
                    : !agreesGivenGhosts(event, expected, ghosts)
                            && !agreesGivenGhosts(event, expected, unreplacedGhosts);
            if (gaveOtherReply || !locksHeld(event)) {
                return null;
            }
            hideReplacedGhosts(serial.state().table(event.statement().table()));
        }
        return carryOver(serial.state(), attempt);
    }

    /** Whether {@link #commit} failed on the snapshot alone. With key reuse, replies depend on the place too. */
    boolean failsAtEveryPlace() {
        return gaveOtherReply && !keyReuse;
    }

    /** An insert that tolerates a taken key does not abort in the snapshot, and so gives no other sign of a reuse. */
    private boolean takesFreedKey(Event event) {
        String table = event.statement().table();
        Long key = event.footprint().key();
        return event.wrote()
                && event.footprint().mayInsert()
                && key != null
                && base.row(table, key) != null
                && before.row(table, key) == null;
    }

    private void hideReplacedGhosts(@Nullable TableState working) {
        TableState left = working == null ? null : unreplacedGhosts.table(working.name());
        if (working == null || left == null) {
            return;
        }
        for (Row ghost : left.rows()) {
            left = working.row(ghost.key()) == null ? left : left.with(ghost.key(), null);
        }
        unreplacedGhosts = unreplacedGhosts.with(left);
    }

    private boolean locksHeld(Event event) {
        String table = event.statement().table();
        return event.footprint().kind() != Footprint.Kind.LOCK
                || event.rows().stream()
                        .allMatch(row -> base.row(table, row.key()) == null || isUnwritten(table, row.key()));
    }

    private @Nullable State carryOver(State end, Attempt attempt) {
        State after = before;
        for (String schema : end.schemas()) {
            if (!base.schemas().contains(schema)) {
                if (before.schemas().contains(schema)) {
                    return null;
                }
                after = after.withSchema(schema);
            }
        }
        Set<String> tables = new HashSet<>();
        for (Event event : attempt.events()) {
            String table = event.statement().table();
            if (after != null && event.wrote() && tables.add(table)) {
                after = carryOver(table, end, isReplaced(table, attempt), after);
            }
        }
        return after;
    }

    private @Nullable State carryOver(String name, State end, boolean replaced, State after) {
        boolean redefined = !State.sameVersion(base.definition(name), end.definition(name));
        List<Long> written = base.keysThatDiffer(name, end);
        if ((redefined && !isUnwritten(state -> state.definition(name)))
                || !written.stream().allMatch(key -> mayWrite(name, key))) {
            return null;
        }
        if (!redefined && written.isEmpty()) {
            return after;
        }
        TableState own = end.table(name);
        if (own == null || replaced) {
            return own == null ? after.without(name) : after.with(own);
        }
        TableState merged = after.table(name);
        if (merged == null
                || !merged.definition().columns().equals(own.definition().columns())) {
            return null;
        }
        merged = redefined ? merged.withDefinition(own.definition()) : merged;
        for (long key : written) {
            merged = merged.with(key, own.row(key));
        }
        return merged.uniqueIndexesHold() ? after.with(merged) : null;
    }

    private boolean mayWrite(String table, long key) {
        if (isUnwritten(table, key)) {
            return true;
        }
        return keyReuse && base.row(table, key) == null && before.row(table, key) == null;
    }

    private boolean isUnwritten(String table, long key) {
        return conflictsByValue
                ? Objects.equals(sinceSnapshot.get(0).row(table, key), before.row(table, key))
                : isUnwritten(state -> state.row(table, key));
    }

    private boolean isUnwritten(Function<State, @Nullable Object> version) {
        Object inSnapshot = version.apply(sinceSnapshot.get(0));
        return sinceSnapshot.stream().allMatch(state -> State.sameVersion(inSnapshot, version.apply(state)));
    }

    private static boolean isReplaced(String table, Attempt attempt) {
        return attempt.events().stream()
                .map(Event::statement)
                .anyMatch(statement ->
                        statement.table().equals(table) && statement.footprint().kind() == Footprint.Kind.CLEAR);
    }

    /** Takes out of the working state the snapshot's rows that others have since overwritten or deleted. */
    private State withoutGhosts(State working, String name) {
        TableState table = working.table(name);
        TableState original = base.table(name);
        if (table == null || original == null || ghosts.table(name) != null) {
            return working;
        }
        TableState gone = TableState.empty(table.definition());
        for (Row row : original.rows()) {
            if (State.sameVersion(row, table.row(row.key())) && !State.sameVersion(row, before.row(name, row.key()))) {
                gone = gone.with(row.key(), row);
                table = table.with(row.key(), null);
                original = original.with(row.key(), null);
            }
        }

        ghosts = ghosts.with(gone);
        unreplacedGhosts = unreplacedGhosts.with(gone);
        base = base.with(original);
        return working.with(table);
    }

    /** A read returns the ghosts too. Where a ghost and a new row share a key, a get may return either. */
    private static boolean agreesGivenGhosts(Event event, Reply expected, State shown) {
        Reply haunting = new SerialTransaction(shown).execute(event.statement());
        if (event.statement() instanceof Statement.OrderedScan scan
                && expected instanceof Reply.Sequence live
                && haunting instanceof Reply.Sequence gone) {
            return Stream.of(List.of(live, gone), List.of(gone, live))
                    .map(both ->
                            both.stream().flatMap(each -> each.rows().stream()).toList())
                    .map(scan::firstOf)
                    .anyMatch(event.reply()::equals);
        }
        if (expected instanceof Reply.Rows live && haunting instanceof Reply.Rows gone) {
            List<Row> both = new ArrayList<>(live.rows());
            both.addAll(gone.rows());
            int size = event.footprint().byKey() ? Math.min(1, both.size()) : both.size();
            return event.rows().size() == size && event.rows().stream().allMatch(both::remove);
        }
        boolean changesGhost =
                event.footprint().changesRows() && haunting instanceof Reply.Count count && count.rows() > 0;
        return !changesGhost && expected.equals(event.reply());
    }
}
