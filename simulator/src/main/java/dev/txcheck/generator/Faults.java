package dev.txcheck.generator;

import dev.txcheck.disk.Fault;
import dev.txcheck.disk.FaultModel;
import dev.txcheck.disk.Survival;
import dev.txcheck.scenario.Action;
import java.util.List;

/** The crashes and disk faults of one case. */
final class Faults {
    /** What a fault can get at. */
    enum Reach {
        /** The simulated disk, through the {@code Disk} interface. */
        DISK,
        /** The simulated disk, through a mount. */
        MOUNT,
        /** Only the process, which can be killed. Commits are counted in the place of disk operations. */
        PROCESS
    }

    private static final List<Fault.Kind> ERRORS = List.of(
            Fault.Kind.WRITE_ERROR,
            Fault.Kind.WRITE_ERROR,
            Fault.Kind.SYNC_ERROR,
            Fault.Kind.SYNC_ERROR,
            Fault.Kind.SYNC_ERROR,
            Fault.Kind.READ_ERROR,
            Fault.Kind.FULL);

    private final Dice dice;
    private final boolean realFiles;
    private final boolean mounted;
    private final boolean large;
    private final List<Fault.Kind> errors;
    private final int percentDeath;
    private final int percentError;
    private final int percentKill;
    private final int percentOfCheckpoints;
    private final int percentOfCommits;
    private final int percentOfOvertaken;
    private final int percentFatal;
    private final int percentSeries;
    private final boolean rots;
    private final boolean garbles;

    Faults(Dice dice, Reach reach, FaultModel model, Scale scale) {
        this.dice = dice;
        this.large = !scale.isSmall();
        this.realFiles = reach == Reach.PROCESS;
        this.mounted = reach == Reach.MOUNT;
        this.errors = ERRORS.stream().filter(model::allows).toList();
        boolean aims = !realFiles && dice.percent(45);
        this.percentDeath =
                (aims ? 0 : mounted ? dice.oneOf(0, 6, 12, 20) : dice.oneOf(0, 0, 3, 6, 12)) / scale.thinning();
        this.percentError = aims || realFiles || errors.isEmpty() ? 0 : dice.oneOf(0, 0, 0, 3, 8);
        this.percentOfCheckpoints = aims ? dice.oneOf(40, 80) : 0;
        this.percentOfCommits = !aims ? 0 : mounted ? dice.oneOf(25, 50) : dice.oneOf(0, 0, 25);
        this.percentOfOvertaken = aims ? 70 : 0;
        this.percentFatal = errors.isEmpty() ? 100 : dice.oneOf(0, 50, 100);
        // Few of other people's stores sync what they recover after a kill, or promise to.
        boolean kills = !mounted || model.severity() == FaultModel.Severity.HOSTILE;
        this.percentKill = realFiles ? 100 : kills ? dice.oneOf(0, 25, 80) : 0;
        this.percentSeries = dice.percent(20) ? 30 / scale.thinning() : 0;
        this.garbles = model.has(FaultModel.Hazard.GARBLING);
        this.rots = !realFiles && model.has(FaultModel.Hazard.ROT) && dice.percent(20 / scale.thinning());
    }

    /** May add some lines, and says whether they end every open transaction. */
    boolean strike(List<Action> lines) {
        if (dice.percent(percentError)) {
            lines.add(new Action.Arm(error(), dice.upTo(8) - 1));
        }
        if (rots && dice.percent(3)) {
            lines.add(new Action.Rot(seed()));
        }
        if (!dice.percent(percentDeath)) {
            return false;
        }
        if (dice.percent(55)) {
            lines.add(new Action.Arm(death(), realFiles ? 0 : dice.upTo(operations(dice.percent(75) ? 4 : 24)) - 1));
            return false;
        }
        restart(lines);
        return true;
    }

    /** May arm a fault for any one of the disk operations of the checkpoint that comes next. */
    void aimAtCheckpoint(List<Action> lines) {
        if (dice.percent(percentOfCheckpoints)) {
            lines.add(aimed(dice.oneOf(8, 16, 28)));
        }
    }

    /**
     * As for a checkpoint, and says whether it has. A commit makes more than two disk operations only if it starts a
     * file. One that others have overtaken is the best to strike, since they may depend on its fate.
     */
    boolean aimAtCommit(List<Action> lines, boolean overtaken) {
        if (overtaken) {
            return dice.percent(percentOfOvertaken) && lines.add(aimed(2));
        }
        return dice.percent(percentOfCommits) && lines.add(aimed(dice.oneOf(2, 8)));
    }

    /** An error counts only the operations of its own kind, which are about half. */
    private Action aimed(int usualOperations) {
        int diskOperations = operations(usualOperations);
        return dice.percent(percentFatal)
                ? new Action.Arm(death(), dice.between(0, diskOperations - 1))
                : new Action.Arm(error(), dice.between(0, diskOperations / 2 - 1));
    }

    /** Other people's engines, and large stores, take anything up to some dozen times as many disk operations. */
    private int operations(int usual) {
        return mounted || large ? usual * dice.oneOf(1, 1, 2, 2, 4, 16) : usual;
    }

    boolean hasSeries() {
        return percentSeries > 0;
    }

    /** Whether the next commit or checkpoint is to be struck, and its retry too. */
    boolean startsSeries() {
        return percentSeries > 0 && dice.percent(percentSeries);
    }

    /**
     * A fault strikes a transaction's commit, its client tries again after the recovery, and another fault strikes that.
     * The retry is then written over the remains of the first attempt, which look much like it.
     *
     * @param statements those that the transaction has sent
     * @param large whether they are so many that a store may write them in pieces, and that one retry is often enough
     */
    void strikeAndRetry(String transaction, List<Action> statements, boolean large, Script script) {
        String name = transaction;
        List<Action> retried = statements;
        Series series = new Series(large ? 4 : 2);
        for (int left = large ? dice.oneOf(1, 1, 2) : dice.oneOf(2, 3, 4, 6); left > 0; left--) {
            series.strike(new Action.Finish(name), script.lines);
            name = script.newName();
            retried = dice.percent(35) ? retried : similar(retried, dice.percent(35));
            if (large || left > 1 || dice.percent(50)) {
                script.send(name, retried);
            }
        }
        script.lines.add(new Action.Finish(name));
    }

    private static List<Action> similar(List<Action> lines, boolean textsToo) {
        return lines.stream()
                .map(line -> line instanceof Action.Execute execute
                        ? execute.withStatement(Data.similar(execute.statement(), textsToo))
                        : line)
                .toList();
    }

    /** Faults for a line and for its retries, each at one of the first disk operations and followed by a recovery. */
    final class Series {
        private final int usualOperations;
        private final boolean staysInPlace = dice.percent(60);

        /** Chance would hardly ever have a tear supply just the byte that the one before got wrong. */
        private final boolean completes = garbles && staysInPlace && dice.percent(35);

        private int after;
        private int strikes;

        Series(int usualOperations) {
            this.usualOperations = usualOperations;
        }

        void strike(Action line, List<Action> lines) {
            if (realFiles || (!completes && dice.percent(25))) {
                lines.add(realFiles ? new Action.Arm(death(), 0) : aimed(usualOperations));
                lines.add(line);
                lines.add(restart());
                return;
            }
            if (strikes == 0 || !staysInPlace) {
                // Only what has been written can tear, so a commit is struck at its sync.
                after = dice.between(dice.oneOf(0, 1, 1), operations(usualOperations) - 1);
            }
            Survival survival = !completes
                    ? new Survival.Seeded(seed())
                    : strikes % 2 == 0 ? Survival.FirstByte.GARBLE : Survival.FirstByte.TEAR;
            strikes++;
            lines.add(new Action.Arm(new Fault(Fault.Kind.CRASH, survival), after));
            lines.add(line);
        }
    }

    Series series(int usualOperations) {
        return new Series(usualOperations);
    }

    /** A clean reopening, a crash or a kill. */
    Action restart() {
        return !realFiles && dice.percent(50) ? new Action.Reopen() : new Action.Stop(death());
    }

    /** What no later recovery reads has not been tested, so every case ends with one. */
    void end(List<Action> lines) {
        if (rots) {
            lines.add(new Action.Rot(seed()));
        }
        restart(lines);
        if (dice.percent(20)) {
            lines.add(new Action.Stop(realFiles ? death() : new Fault(Fault.Kind.CRASH, survival())));
        }
    }

    private void restart(List<Action> lines) {
        if (!realFiles && dice.percent(mounted ? 35 : 20)) {
            // The next disk operations are those of the closing, if there is one, and of the recovery.
            Fault fault = errors.isEmpty() || dice.percent(70) ? death() : error();
            int after = dice.upTo(operations(10)) - 1;
            lines.add(new Action.Arm(fault, after));
            if (dice.percent(30)) {
                // This one strikes the recovery that the first has made necessary, often at the same place.
                lines.add(new Action.Arm(death(), after + 1 + dice.oneOf(after, dice.between(0, after + 2))));
            }
        }
        lines.add(!realFiles && dice.percent(mounted ? 25 : 12) ? new Action.Reopen() : new Action.Stop(death()));
    }

    private Fault error() {
        return new Fault(dice.pick(errors), survival());
    }

    private Fault death() {
        return dice.percent(percentKill)
                ? new Fault(Fault.Kind.KILL, Survival.LOSE_ALL)
                : new Fault(Fault.Kind.CRASH, survival());
    }

    private Survival survival() {
        return dice.percent(70)
                ? new Survival.Seeded(seed())
                : dice.percent(70) ? Survival.LOSE_ALL : Survival.KEEP_ALL;
    }

    private long seed() {
        return dice.between(1, 9_999);
    }
}
