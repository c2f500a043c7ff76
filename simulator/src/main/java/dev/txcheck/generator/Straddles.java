package dev.txcheck.generator;

import dev.txcheck.contract.Capability;
import dev.txcheck.contract.Isolation;
import dev.txcheck.contract.Predicate;
import dev.txcheck.generator.Draft.Access;
import dev.txcheck.generator.Draft.Kind;
import dev.txcheck.generator.Draft.Reach;
import dev.txcheck.scenario.Action;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * An episode of transactions that stay open while others commit. Each has two keys to itself, and goes like this:
 *
 * <pre>
 * T1 get 1                             it touches its first key
 * T2 get 2; T2 update 1; T2 commit     a rival changes that row
 * T1 update 2; T1 commit               it closes a cycle through its second key, or comes back to the first
 * </pre>
 *
 * <p>A store that remembers only so much fails this once something large lies in between. That is dear, so several
 * transactions straddle each stretch of {@link Aging}, and nothing else is in their way to abort them for a good reason.
 */
final class Straddles {
    private static final List<Kind> WIDE_READS = List.of(Kind.SCAN, Kind.SCAN, Kind.LOOKUP, Kind.ORDERED_SCAN);
    private static final List<Kind> WIDE_WRITES =
            List.of(Kind.UPDATE_WHERE, Kind.UPDATE_WHERE, Kind.UPDATE_WHERE, Kind.DELETE_WHERE, Kind.ALTER_INDEX);

    /** Each needs a thread and a connection, on an engine without steps. */
    private static final int MOST_OPEN_WITHOUT_STEPS = 3;

    /**
     * A transaction that has made its first access.
     *
     * @param second the write that closes the cycle, or null if it comes back to its first key
     */
    private record Straddler(
            String name,
            Draft start,
            Access first,
            @Nullable Access second) {}

    private final Dice dice;
    private final TransactionMix mix;
    private final Maintenance maintenance;
    private final @Nullable Faults faults;
    private final Script script;
    private final boolean forbidsSkew;
    private final int pairs;
    private final int percentWrite;
    private final int percentDecoy;

    Straddles(
            Dice dice,
            Isolation isolation,
            TransactionMix mix,
            Maintenance maintenance,
            @Nullable Faults faults,
            Script script) {
        this.dice = dice;
        this.mix = mix;
        this.maintenance = maintenance;
        this.faults = faults;
        this.script = script;
        this.forbidsSkew = isolation == Isolation.SERIALIZABLE || isolation == Isolation.REPEATABLE_READ;
        this.pairs = mix.keyCount() / 2;
        this.percentWrite = mix.contestsTables() ? 60 : faults != null ? dice.oneOf(20, 80) : dice.oneOf(0, 20, 20, 70);
        this.percentDecoy = dice.oneOf(0, 30, 80);
    }

    /** Without aging, the episode has nothing large in it. */
    void draw(@Nullable Aging aging) {
        if (aging == null) {
            oneByOne(null);
        } else if (!aging.drawsRounds()) {
            if (dice.percent(60)) {
                oneByOne(aging);
            } else {
                together(row -> runLarge(aging, row));
            }
        } else if (dice.percent(faults == null ? 12 : 55)) {
            age(aging, new Access(Kind.GET, anyTable(), 0), false);
            oneByOne(null);
        } else {
            together(row -> age(aging, row, true));
        }
    }

    /** With aging, the first transaction or two are large themselves. */
    private void oneByOne(@Nullable Aging aging) {
        int large = aging == null ? 0 : faults == null ? 2 : 1;
        for (int pair = 0; pair < pairs; pair++) {
            String name = script.newName();
            Access row = new Access(Kind.GET, anyTable(), 2 * pair);
            List<Action> many = aging != null && pair < large ? manyStatements(aging, row) : List.of();
            // A store that drops what it cannot hold drops either the oldest or the newest.
            boolean manyFirst = dice.percent(50);
            script.send(name, manyFirst ? many : List.of());
            boolean wide = many.isEmpty() && mix.standsOnFiller() && dice.percent(45);
            Straddler straddler = begin(name, row, wide, dice.percent(wide ? 70 : 50));
            script.send(name, manyFirst ? List.of() : many);
            rival(straddler);
            interject();
            end(straddler, !many.isEmpty());
        }
    }

    /** The stretch is given the row to work on, which is a straddler's or the one that belongs to nobody. */
    private void together(Consumer<Access> stretch) {
        int count = mix.offers(Capability.STEPS) ? pairs : Math.min(pairs, MOST_OPEN_WITHOUT_STEPS);
        List<Straddler> open = new ArrayList<>();
        for (int pair = 0; pair < count; pair++) {
            // A skew that commits could come anywhere in the stretch, and the checker would have to try each place.
            boolean skews = forbidsSkew && dice.percent(50);
            open.add(begin(script.newName(), new Access(Kind.GET, anyTable(), 2 * pair), false, skews));
        }
        boolean onFirst = dice.percent(60);
        List<Straddler> rivalledLater = new ArrayList<>();
        // The stretch is rival enough as a rule, and another write would hide that a counter has come round.
        for (Straddler straddler : open.subList(onFirst && dice.percent(70) ? 1 : 0, count)) {
            if (dice.percent(65)) {
                rival(straddler);
            } else {
                rivalledLater.add(straddler);
            }
        }
        interject();
        stretch.accept(onFirst ? open.get(0).first() : new Access(Kind.GET, anyTable(), 2 * pairs));
        rivalledLater.forEach(this::rival);
        interject();
        while (!open.isEmpty()) {
            end(open.remove(dice.between(0, open.size() - 1)), false);
        }
    }

    private Straddler begin(String name, Access row, boolean wide, boolean skews) {
        Draft start = mix.emptyDraft();
        if (!wide && dice.percent(percentWrite)) {
            if (dice.percent(50)) {
                // Its commit may then fail halfway, with this write in place.
                TransactionMix.put(start, anyTable(), row.position() + 1);
            }
            mix.writeInAnyWay(start, row.table(), row.position());
        } else {
            Kind kind = wide ? offeredOrGet(WIDE_READS) : dice.percent(45) ? Kind.GET : mix.anyKind(true);
            Reach reach = dice.percent(30) ? Reach.FREE_VALUE : wide ? Reach.WIDE : Reach.ANY;
            read(start, new Access(kind, row.table(), row.position(), reach));
        }
        script.send(name, start.lines);
        if (!wide && dice.percent(20)) {
            // A store that merges what a transaction has read may lose a part of it.
            Draft again = mix.emptyDraft();
            again.add(new Access(mix.anyKind(true), row.table(), row.position() + dice.between(0, 1)));
            script.send(name, again.lines);
        }
        Access second = skews ? new Access(Kind.GET, anyTable(), row.position() + 1) : null;
        return new Straddler(name, start, start.accesses.get(start.accesses.size() - 1), second);
    }

    /** The same read of a like table may come first, since a store may then take the second for a repetition. */
    private void read(Draft draft, Access access) {
        int other = dice.between(0, mix.tableCount() - 1);
        boolean decoy = other != access.table() && draft.areAlike(other, access.table()) && dice.percent(percentDecoy);
        if (decoy) {
            draft.add(new Access(access.kind(), other, access.position(), access.reach()));
        }
        draft.add(decoy ? new Access(access.kind(), access.table(), access.position(), Reach.SAME) : access);
    }

    private void rival(Straddler straddler) {
        Draft draft = mix.emptyDraft();
        Access second = straddler.second();
        if (second != null) {
            read(draft, new Access(dice.percent(60) ? Kind.GET : mix.anyKind(true), second.table(), second.position()));
        }
        Access first = straddler.first();
        if (straddler.start().lastPredicate() instanceof Predicate.Between range
                && first.reach() != Reach.WIDE
                && dice.percent(first.reach() == Reach.FREE_VALUE ? 100 : 30)) {
            draft.moveInto(range, first.table(), first.position());
        } else {
            write(draft, first);
        }
        script.runWhole(draft.lines);
        mix.commit(draft);
        if (dice.percent(20)) {
            Draft again = dice.percent(50) ? mix.reversalOf(draft) : mix.anyWriteTo(first);
            script.runWhole(again.lines);
            mix.commit(again);
        }
    }

    /** Which locks a write takes depends on how it finds its row, so it does so by a value as often as by the key. */
    private void write(Draft draft, Access row) {
        int way = dice.between(1, 3);
        if (way == 1 || !draft.holds(row.table(), row.position())) {
            mix.writeInAnyWay(draft, row.table(), row.position());
        } else if (way == 2 && mix.offers(Capability.PREDICATE_WRITES)) {
            Kind kind = dice.percent(50) ? Kind.UPDATE_WHERE : Kind.DELETE_WHERE;
            draft.add(new Access(kind, row.table(), row.position(), Reach.VALUE));
        } else {
            draft.add(new Access(dice.percent(60) ? Kind.UPDATE : Kind.TOGGLE, row.table(), row.position()));
        }
    }

    private void end(Straddler straddler, boolean large) {
        Access second = straddler.second();
        boolean comesBack = second == null && (straddler.first().kind().onlyReads() || dice.percent(60));
        Draft rest = comesBack ? mix.continuationOf(straddler.first()) : mix.emptyDraft();
        if (second != null) {
            TransactionMix.put(rest, second.table(), second.position());
        }
        script.send(straddler.name(), rest.lines);
        if (dice.percent(large ? 20 : 5)) {
            script.lines.add(new Action.Rollback(straddler.name()));
        } else {
            commit(straddler.name(), large);
        }
        if (!straddler.first().kind().onlyReads() && dice.percent(60)) {
            follow(straddler);
        } else {
            mix.commit(straddler.start());
            mix.commit(rest);
        }
    }

    /** Takes it that the straddler did not commit, and writes its keys again, where it may have left something behind. */
    private void follow(Straddler straddler) {
        Draft draft = mix.emptyDraft();
        straddler.start().accesses.forEach(access -> TransactionMix.put(draft, access.table(), access.position()));
        script.runWhole(draft.lines);
        mix.commit(draft);
    }

    private void commit(String name, boolean large) {
        if (faults != null && large && dice.percent(60)) {
            faults.series(4).strike(new Action.Finish(name), script.lines);
        } else {
            script.lines.add(new Action.Finish(name));
        }
    }

    private void age(Aging aging, Access row, boolean othersAreOpen) {
        script.lines.add(
                aging.manyRounds(script.newName(), mix.table(row), mix.key(row), mix.holds(row), othersAreOpen));
    }

    private void runLarge(Aging aging, Access row) {
        String name = script.newName();
        script.send(name, manyStatements(aging, row));
        if (dice.percent(20)) {
            script.lines.add(new Action.Rollback(name));
        } else {
            commit(name, true);
        }
    }

    /** Many statements, or one that touches many rows. A savepoint may take them all back. */
    private List<Action> manyStatements(Aging aging, Access row) {
        List<Action> lines = new ArrayList<>();
        Kind kind = mix.standsOnFiller() && dice.percent(55) ? offeredOrGet(WIDE_WRITES) : Kind.GET;
        if (kind == Kind.GET) {
            Action.Repeat many = aging.manyStatements(Draft.UNNAMED, mix.table(row), mix.key(row));
            lines.add(many);
            lines.addAll(dice.percent(50) ? aging.revisit(many) : List.of());
        } else {
            Draft draft = mix.emptyDraft();
            draft.add(new Access(kind, 0, row.position(), Reach.WIDE));
            lines.addAll(draft.lines);
        }
        if (kind != Kind.ALTER_INDEX && mix.offers(Capability.SAVEPOINTS) && dice.percent(15)) {
            lines.add(0, new Action.Savepoint(Draft.UNNAMED, Action.Savepoint.Verb.SET, "large"));
            lines.add(new Action.Savepoint(Draft.UNNAMED, Action.Savepoint.Verb.ROLL_BACK, "large"));
        }
        return lines;
    }

    private void interject() {
        // Most lines of other episodes have their chance of a checkpoint or a collection, and here few places do.
        for (int left = 2; left > 0; left--) {
            maintenance.interject(script.lines);
        }
        if (faults != null) {
            faults.strike(script.lines);
        }
    }

    private Kind offeredOrGet(List<Kind> kinds) {
        Kind kind = dice.pick(kinds);
        return mix.offers(kind) ? kind : Kind.GET;
    }

    private int anyTable() {
        return mix.drawTable(mix.tableCount());
    }
}
