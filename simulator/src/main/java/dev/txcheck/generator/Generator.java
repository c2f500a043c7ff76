package dev.txcheck.generator;

import dev.txcheck.contract.Capability;
import dev.txcheck.contract.Durability;
import dev.txcheck.contract.Isolation;
import dev.txcheck.contract.Level;
import dev.txcheck.contract.Limits;
import dev.txcheck.disk.FaultModel;
import dev.txcheck.disk.Killable;
import dev.txcheck.disk.Mounted;
import dev.txcheck.scenario.Action;
import dev.txcheck.scenario.Header;
import dev.txcheck.scenario.Scenario;
import dev.txcheck.scheduler.RunConfig;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Makes random scenarios that use only what a target declares. Thread-safe. */
public final class Generator {
    /** A case on the disk costs six in memory, so the two kinds get about the same time. */
    private static final int PERCENT_ON_DISK = 15;

    private final RunConfig config;
    private final String target;
    private final @Nullable Level expect;
    private final Set<Capability> capabilities = EnumSet.noneOf(Capability.class);
    private final Map<String, List<String>> settings;
    private final Limits limits;
    private final List<Isolation> otherIsolations;

    /** Without crashes, stores stay in memory. */
    public Generator(RunConfig config, boolean crashes) {
        this.config = config;
        this.target = config.target().name();
        this.expect = config.expectation();
        this.limits = config.target().limits();
        this.otherIsolations = config.mixable();
        this.settings = new TreeMap<>(config.target().settings());
        capabilities.addAll(config.target().capabilities());
        if (!crashes) {
            capabilities.remove(Capability.DISK);
        }
    }

    /** A case depends on the seed and its number alone. */
    public Scenario generate(long seed, long caseNumber) {
        Dice dice = new Dice(seed, config.isolation(), caseNumber);
        boolean mounted = config.target() instanceof Mounted;
        boolean onDisk = config.target() instanceof Killable
                || mounted
                || (capabilities.contains(Capability.DISK) && dice.percent(PERCENT_ON_DISK));
        Boundaries boundaries = new Boundaries(dice, limits);
        Scale scale = Scale.draw(dice, boundaries, capabilities, caseNumber, onDisk);
        boolean simulated = capabilities.contains(Capability.DISK) && onDisk;
        FaultModel model =
                mounted || (simulated && !config.faults().equals(FaultModel.HOSTILE)) ? drawFaultModel(dice) : null;
        Faults faults =
                onDisk ? new Faults(dice, reach(), Objects.requireNonNullElse(model, FaultModel.HOSTILE), scale) : null;
        boolean series = faults != null && faults.hasSeries();
        Tables tables = new Tables(dice, boundaries, capabilities, scale, series);
        Header header = new Header(
                target, config.isolation(), expect, drawSettings(dice, scale, series), tables.initial(), onDisk);
        if (onDisk) {
            boolean usual =
                    config.durability() == Durability.DURABLE && config.target().durability() == Durability.DURABLE;
            header = header.withDurability(usual ? null : config.durability());
        }
        header = model == null ? header : header.withFaults(model);
        List<Action> lines = drawLines(dice, scale, tables, faults);
        return new Scenario(header, new Openings(dice, capabilities, otherIsolations, onDisk).vary(lines));
    }

    private List<Action> drawLines(Dice dice, Scale scale, Tables tables, @Nullable Faults faults) {
        Script script = new Script();
        Filler filler = scale.rows() == 0
                ? null
                : new Filler(dice, tables.boundaries(), tables.initial().get(0), scale.rows());
        Aging aging = new Aging(dice, tables.boundaries(), capabilities, scale, filler, faults);
        if (filler != null) {
            load(filler, aging, dice, faults, script);
        }
        TransactionMix mix = null;
        int stretchesLeft = scale.stretches();
        for (int left = scale.episodes(); ; left--) {
            boolean stretches = stretchesLeft > 0 && dice.between(1, left) <= stretchesLeft;
            stretchesLeft -= stretches ? 1 : 0;
            Workload workload = stretches ? Workload.STRADDLES : Workload.draw(dice, tables, scale, faults != null);
            mix = new TransactionMix(dice, capabilities, tables, filler, faults != null, workload, mix);
            Maintenance maintenance = new Maintenance(dice, capabilities, faults, scale);
            Draft setUp = mix.setUp();
            script.runWhole(setUp.lines);
            mix.commit(setUp);
            if (workload == Workload.STRADDLES) {
                new Straddles(dice, config.isolation(), mix, maintenance, faults, script)
                        .draw(stretches ? aging : null);
            } else {
                new Schedule(dice, capabilities, mix, maintenance, faults, script).draw();
            }
            script.runWhole(mix.searchesForOddValues().lines);
            if (stretches && faults != null && dice.percent(50)) {
                // A checkpoint would drop the long log before any recovery had read it.
                script.lines.add(faults.restart());
            }
            if (left == 1 || script.isFull()) {
                if (faults != null) {
                    maintenance.end(script.lines);
                    faults.end(script.lines);
                }
                script.runAlone(mix.newKeys());
                return script.lines;
            }
            // The next episode may overwrite what this one got wrong, and the checker need not carry its guesses on.
            script.runAlone(mix.readsOfEverything());
        }
    }

    /** Rows that have been through a checkpoint or a recovery are often kept otherwise than fresh ones. */
    private void load(Filler filler, Aging aging, Dice dice, @Nullable Faults faults, Script script) {
        String loader = script.newName();
        List<Action.Repeat> passes = filler.load(loader);
        List<Action> inserts = new ArrayList<>(passes);
        // A store may take a short cut for the first rows of an empty table, unless they are changed again.
        inserts.addAll(dice.percent(30) ? aging.revisit(passes.get(0)) : List.of());
        script.lines.addAll(inserts);
        if (faults != null && dice.percent(20)) {
            faults.strikeAndRetry(loader, inserts, true, script);
        } else {
            script.lines.add(new Action.Finish(loader));
        }
        if (faults != null && capabilities.contains(Capability.CHECKPOINT) && dice.percent(40)) {
            script.lines.add(new Action.Finish(Action.CHECKPOINT));
        }
        if (faults != null && dice.percent(30)) {
            script.lines.add(faults.restart());
        }
    }

    private Faults.Reach reach() {
        if (config.target() instanceof Mounted) {
            return Faults.Reach.MOUNT;
        }
        return capabilities.contains(Capability.DISK) ? Faults.Reach.DISK : Faults.Reach.PROCESS;
    }

    /** A harsher model can do nearly all that a milder one does, but seldom happens to. */
    private FaultModel drawFaultModel(Dice dice) {
        List<FaultModel> milder = config.faults().milder();
        return milder.isEmpty() || dice.percent(60) ? config.faults() : dice.pick(milder);
    }

    /**
     * The values worth testing tend to make things tiny. That would make a large case crawl, and it keeps long commits from
     * lying side by side in one file.
     */
    private Map<String, String> drawSettings(Dice dice, Scale scale, boolean series) {
        int percent = scale.isSmall() && !series
                ? dice.oneOf(30, 95, 95, 95, 95)
                : scale.rows() > 1_000 ? 0 : dice.oneOf(0, 0, 50, 90);
        Map<String, String> drawn = new HashMap<>();
        settings.forEach((name, values) -> {
            if (!values.isEmpty() && dice.percent(percent)) {
                drawn.put(name, dice.pick(values));
            }
        });
        return drawn;
    }
}
