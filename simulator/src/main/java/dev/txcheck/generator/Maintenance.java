package dev.txcheck.generator;

import dev.txcheck.contract.Capability;
import dev.txcheck.scenario.Action;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The checkpoints and garbage collections of one case. */
final class Maintenance {
    private final Dice dice;
    private final @Nullable Faults faults;
    private final int percentCheckpoint;
    private final int percentCollection;
    private final int percentInSteps;
    private final int longestStride;
    private final int percentAbort;
    private final boolean racesCommits;

    /** Without faults there is no disk. */
    Maintenance(Dice dice, Set<Capability> capabilities, @Nullable Faults faults, Scale scale) {
        this.dice = dice;
        this.faults = faults;
        boolean checkpoints = faults != null && capabilities.contains(Capability.CHECKPOINT);
        boolean hasSteps = capabilities.contains(Capability.STEPS);
        this.percentCheckpoint = checkpoints ? dice.oneOf(0, 20, 35, 50) / scale.thinning() : 0;
        this.percentCollection = capabilities.contains(Capability.GARBAGE_COLLECTION) ? dice.oneOf(0, 10, 30) : 0;
        this.percentInSteps = hasSteps ? dice.oneOf(0, 60, 90, 100) : 0;
        // Short strides would never get a checkpoint to the middle of a large table.
        this.longestStride =
                Math.max(dice.oneOf(1, 1, 2, 4, 8, 12), scale.isSmall() ? 0 : dice.oneOf(0, 24, scale.rows()));
        this.percentAbort = hasSteps ? dice.oneOf(0, 0, 5, 25) : 0;
        this.racesCommits = percentCheckpoint > 0 && hasSteps && dice.percent(30);
    }

    /** A checkpoint and a commit can race only while both are under way, so some checkpoints move only then. */
    void afterCommitStep(List<Action> lines) {
        if (racesCommits && dice.percent(60)) {
            lines.add(new Action.Step(Action.CHECKPOINT, dice.upTo(4), null));
        }
    }

    boolean racesCommits() {
        return racesCommits;
    }

    /** May add a line, and says whether it has. */
    boolean interject(List<Action> lines) {
        if (dice.percent(racesCommits ? percentCheckpoint / 8 : percentCheckpoint)) {
            if (percentInSteps > 0 && dice.percent(percentAbort)) {
                lines.add(new Action.AbortCheckpoint());
            }
            checkpoint(advance(Action.CHECKPOINT), lines);
            return true;
        }
        return dice.percent(percentCollection) && lines.add(advance(Action.COLLECTOR));
    }

    /** What one checkpoint leaves behind may show only in the next. */
    void end(List<Action> lines) {
        for (int left = percentCheckpoint == 0 ? 0 : dice.oneOf(0, 1, 1, 2); left > 0; left--) {
            checkpoint(new Action.Finish(Action.CHECKPOINT), lines);
        }
    }

    private void checkpoint(Action line, List<Action> lines) {
        if (faults != null && line instanceof Action.Finish) {
            if (faults.startsSeries()) {
                Faults.Series series = faults.series(dice.oneOf(8, 16));
                series.strike(line, lines);
                series.strike(line, lines);
            }
            faults.aimAtCheckpoint(lines);
        }
        lines.add(line);
    }

    private Action advance(String actor) {
        return dice.percent(percentInSteps)
                ? new Action.Step(actor, dice.between(1, longestStride), null)
                : new Action.Finish(actor);
    }
}
