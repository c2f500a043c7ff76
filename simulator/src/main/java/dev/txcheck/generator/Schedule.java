package dev.txcheck.generator;

import dev.txcheck.contract.Capability;
import dev.txcheck.scenario.Action;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Decides who acts when in one episode. Picking at random for every line would seldom give the shapes that most races
 * need, so some cases are made of them: whole transactions that overtake a slow one, commits that start together, a
 * write that lands in the middle of another's commit, and an observer who reads between the steps of the others' commits.
 */
final class Schedule {
    private static final int MOST_TRANSACTIONS = 9;

    /** What is left for one transaction to do before it ends. */
    private static final class Plan {
        final String name;
        final Draft draft;
        int sent;
        int pauses;
        boolean rollsBack;
        /** Whether it runs from its first line to its last while nobody else does. */
        boolean quick;

        boolean committing;
        /** Whether another has committed since its own commit began. */
        boolean overtaken;

        Plan(String name, Draft draft) {
            this.name = name;
            this.draft = draft;
        }

        boolean hasStatements() {
            return sent < draft.lines.size();
        }
    }

    private final Dice dice;
    private final TransactionMix mix;
    private final @Nullable Faults faults;
    private final Maintenance maintenance;
    private final Script script;
    private final List<Action> lines;
    private final List<Plan> open = new ArrayList<>();

    private final int transactions;
    private final int mostOpen;
    private final int mostStatements;
    private final int percentQuick;
    private final boolean commitTogether;
    private final int percentRival;
    private final int percentSameActor;
    private final int percentRollback;
    private final int percentEarlyBegin;
    private final int mostPauses;
    private final int longestStride;
    private final int percentReversal;
    private final int percentInterrupted;

    private final boolean overtakes;
    private final boolean hasObserver;

    private int begun;
    private String observer = "";

    private @Nullable Draft lastCommitted;

    Schedule(
            Dice dice,
            Set<Capability> capabilities,
            TransactionMix mix,
            Maintenance maintenance,
            @Nullable Faults faults,
            Script script) {
        this.dice = dice;
        this.mix = mix;
        this.faults = faults;

        this.script = script;
        this.lines = script.lines;
        boolean onDisk = faults != null;
        this.maintenance = maintenance;
        boolean hasSteps = capabilities.contains(Capability.STEPS);
        boolean trades = mix.workload() == Workload.UNIQUE_VALUES;
        this.hasObserver = hasSteps && !onDisk && dice.percent(trades ? 40 : 10);

        this.percentQuick = hasObserver ? 0 : trades ? 100 : dice.oneOf(0, 0, 60, 100);
        this.percentReversal = dice.oneOf(0, 0, 60);
        this.commitTogether = percentQuick == 0 && !hasObserver && dice.percent(60);
        this.transactions = dice.between(percentQuick == 0 ? 2 : 3, onDisk || percentQuick > 0 ? MOST_TRANSACTIONS : 6);
        this.mostOpen = onDisk ? dice.oneOf(1, 1, 2, 2, 2, 3, 4) : dice.oneOf(1, 2, 2, 2, 2, 2, 3, 3, 3, 4);
        this.mostStatements = trades ? 2 : onDisk ? dice.oneOf(1, 2, 3, 5) : dice.oneOf(2, 2, 3, 3, 4, 6, 8);
        this.percentRival = trades ? 0 : dice.oneOf(0, 50, 90);
        this.percentSameActor = dice.oneOf(0, 30, 60);
        this.percentRollback = dice.oneOf(0, 0, 10, 30);
        this.percentEarlyBegin = dice.oneOf(0, 0, 40);
        boolean watched = hasObserver || maintenance.racesCommits();
        this.mostPauses = watched ? 10 : hasSteps ? dice.oneOf(0, 1, 2, 2, 3, 4, 8) : 0;
        this.longestStride = watched ? 4 : mostPauses > 3 ? dice.oneOf(1, 2, 4) : dice.oneOf(2, 4, 8, 14);
        this.overtakes = hasSteps && dice.percent(mix.contestsTables() ? 50 : 15);
        boolean mixed = mix.workload() == Workload.MIXED;
        this.percentInterrupted = mixed && dice.percent(mix.contestsTables() ? 50 : 10) ? 60 : 0;
    }

    void draw() {
        if (hasObserver) {
            observer = script.newName();
            lines.add(new Action.Begin(observer));
            // An engine may abort whoever meets a commit as old as itself, and what such a reader missed is not judged.
            runAtOnce(mix.oneWrite());
        }
        Plan current = null;
        while (begun < transactions || !open.isEmpty()) {
            boolean goesOn = current != null && open.contains(current);
            if (faults != null && faults.strike(lines)) {
                open.clear();
            } else if (current != null && goesOn && current.quick) {
                act(current);
            } else if (!maintenance.interject(lines)) {
                boolean stays = goesOn && !commitTogether && dice.percent(percentSameActor);
                current = current != null && stays ? current : pick();
                act(current);
            }
        }
        if (hasObserver) {
            lines.add(new Action.Finish(observer));
        }
    }

    private Plan pick() {
        boolean roomForMore = begun < transactions && open.size() < mostOpen;
        List<Plan> choices = open;
        if (commitTogether) {
            List<Plan> running = open.stream().filter(Plan::hasStatements).toList();
            roomForMore &= open.isEmpty() || !running.isEmpty() || (open.size() == 1 && open.get(0).pauses > 0);
            choices = running.isEmpty() && !roomForMore ? open : running;
        }
        int choice = dice.between(0, choices.size() - (roomForMore ? 0 : 1));
        return choice < choices.size() ? choices.get(choice) : begin();
    }

    /** Returns the transaction whose turn it is, which after an explicit begin may be another. */
    private Plan begin() {
        begun++;
        String name = script.newName();
        boolean interrupted = dice.percent(percentInterrupted);
        Plan plan = new Plan(name, interrupted ? interrupted(name) : draft());
        plan.quick = !open.isEmpty() && dice.percent(percentQuick);
        plan.rollsBack = dice.percent(percentRollback);
        plan.pauses = plan.quick || plan.rollsBack ? 0 : dice.between((mostPauses + 1) / 3, mostPauses);
        open.add(plan);
        if (!plan.quick && !interrupted && dice.percent(percentEarlyBegin)) {
            lines.add(new Action.Begin(plan.name));
            return dice.pick(open);
        }
        return plan;
    }

    private Draft draft() {
        if (overtakes && dice.percent(60)) {
            return mix.readThenWrite();
        } else if (lastCommitted != null && dice.percent(percentReversal)) {
            return mix.reversalOf(lastCommitted);
        } else if (!open.isEmpty() && dice.percent(percentRival)) {
            return mix.rivalOf(dice.pick(open).draft);
        }
        return mix.transaction(dice.between(dice.oneOf(1, Math.min(2, mostStatements)), mostStatements));
    }

    /**
     * Starts a transaction with one statement, lets others change that row from start to finish, and returns the rest
     * of it. That rest is drawn to fit what they left, which its own snapshot may not show.
     */
    private Draft interrupted(String name) {
        Draft start = mix.oneAccess();
        script.send(name, start.lines);
        Draft.Access access = start.accesses.get(0);
        for (int others = dice.oneOf(1, 1, 1, 2); others > 0; others--) {
            runAtOnce(mix.anyWriteTo(access));
        }
        if (dice.percent(30)) {
            // A reader puts the others first. Otherwise a lock that was not held can pass for another order of commits.
            inspect();
        }

        return mix.continuationOf(access);
    }

    private void act(Plan plan) {

        if (plan.hasStatements()) {
            lines.add(plan.draft.lines.get(plan.sent++).withActor(plan.name));
        } else if (plan.pauses > 0) {
            plan.pauses--;
            plan.committing = true;
            lines.add(new Action.Step(plan.name, dice.between(1, longestStride), null));
            maintenance.afterCommitStep(lines);
            if (overtakes && plan.pauses == 0) {
                overtake(plan);
            }
            if (hasObserver) {
                lines.add(new Action.Execute(observer, mix.overview()));
            }
        } else {
            end(plan);
        }
    }

    /** Only a write to what a commit has read can get past it, and a reader then has to fit in with both. */
    private void overtake(Plan slow) {
        Draft draft = mix.overwriteOf(slow.draft);
        if (!draft.lines.isEmpty()) {
            runAtOnce(draft);
            if (dice.percent(50)) {
                inspect();
            }
        }
    }

    private void runAtOnce(Draft draft) {
        Plan plan = new Plan(script.newName(), draft);
        script.send(plan.name, draft.lines);
        end(plan);
    }

    private void end(Plan plan) {
        open.remove(plan);
        if (plan.rollsBack) {
            lines.add(new Action.Rollback(plan.name));
            return;
        }
        // A commit that is paused may keep this one from the disk, and the series would then only pile up others behind
        // it.
        if (faults != null && open.stream().noneMatch(other -> other.committing) && faults.startsSeries()) {
            faults.strikeAndRetry(plan.name, plan.draft.lines, false, script);
            mix.commit(plan.draft);
            open.clear();
            return;
        }
        boolean struck = faults != null && faults.aimAtCommit(lines, plan.overtaken);
        lines.add(new Action.Finish(plan.name));
        open.forEach(other -> other.overtaken |= other.committing);
        mix.commit(plan.draft);
        lastCommitted = plan.draft;
        if (struck) {
            // What a store shows between a fault and its recovery must still fit what is recovered.
            inspect();
        }
    }

    /** One wide read, in a transaction of its own. */
    private void inspect() {
        script.runAlone(List.of(mix.overview()));
    }
}
