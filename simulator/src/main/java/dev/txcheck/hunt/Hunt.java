package dev.txcheck.hunt;

import dev.txcheck.contract.Capability;
import dev.txcheck.contract.Quirk;
import dev.txcheck.generator.Generator;
import dev.txcheck.result.Exercised;
import dev.txcheck.result.RunResult;
import dev.txcheck.result.Shard;
import dev.txcheck.scenario.Scenario;
import dev.txcheck.scheduler.Counters;
import dev.txcheck.scheduler.Futures;
import dev.txcheck.scheduler.RunConfig;
import dev.txcheck.scheduler.Scheduler;
import dev.txcheck.scheduler.Trial;
import dev.txcheck.scheduler.Watchdog;
import dev.txcheck.shrinker.LongTransactions;
import dev.txcheck.verdict.Anomaly;
import dev.txcheck.verdict.Verdict;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Runs generated cases on several threads. Threads take batches of cases in order, always finish them, and have them
 * counted in order, so that neither threads nor timing change which failure is reported.
 */
public final class Hunt {
    /**
     * Which cases to run.
     *
     * @param cases those numbered below this, of which a shard takes its share
     * @param time after which no more are started
     * @param keepGoing whether to go on after a failure and keep the first of each kind
     */
    public record Plan(
            long seed,
            long cases,
            @Nullable Duration time,
            Shard shard,
            int threads,
            boolean crashes,
            boolean keepGoing) {

        /** So many cases with crashes, on one thread, up to the first failure. */
        public static Plan of(long seed, long cases) {
            return new Plan(seed, cases, null, Shard.WHOLE, 1, true, false);
        }

        Plan within(Duration other) {
            return new Plan(seed, cases, other, shard, threads, crashes, keepGoing);
        }
    }

    /** A case that failed. It has been shrunk only if it had to be compared with known findings. */
    public record Failure(long caseNumber, Trial trial) {}

    /** The cases that were valid only thanks to one quirk, and the shortest of them. */
    record Excused(long cases, Trial shortest) {
        Excused plus(Excused later) {
            boolean shorter = later.shortest.scenario().actions().size()
                    < shortest.scenario().actions().size();
            return new Excused(cases + later.cases, shorter ? later.shortest : shortest);
        }
    }

    /** The failures are each of another kind, by rising case number. */
    public record Summary(
            Counters counters, List<Failure> failures, RunResult.@Nullable Undecided undecided, boolean finished) {}

    /** Consecutive cases of the shard, and what came of them so far. */
    private final class Batch {
        final long number;
        final Counters counters = new Counters();
        final List<Failure> failures = new ArrayList<>(0);
        final List<Verdict.Unknown> unknown = new ArrayList<>(0);
        final List<Trial> excused = new ArrayList<>(0);
        final List<String> knownAs = new ArrayList<>(0);
        int done;

        Batch(long number) {
            this.number = number;
        }

        long nextCase() {
            return (number * batchSize + done) * plan.shard().count()
                    + plan.shard().index();
        }

        boolean isOver() {
            return done == batchSize || nextCase() >= plan.cases() || (!failures.isEmpty() && !plan.keepGoing());
        }

        void record(Trial trial) {
            if (trial.verdict() instanceof Verdict.Invalid) {
                recordFailure(trial);
            } else if (trial.verdict() instanceof Verdict.Unknown verdict) {
                unknown.add(new Verdict.Unknown(verdict.budget() + ", first in case " + nextCase()));
            } else if (!trial.excusedBy().isEmpty()) {
                excused.add(trial);
            }
            done++;
        }

        private void recordFailure(Trial trial) {
            if (known == null) {
                failures.add(new Failure(nextCase(), trial));
                return;
            }
            List<KnownFindings.Match> parts = known.partsOf(trial, plan.keepGoing());
            List<KnownFindings.Match> fresh =
                    parts.stream().filter(part -> part.file() == null).toList();
            if (fresh.isEmpty()) {
                knownAs.add(Objects.requireNonNull(parts.get(0).file()));
            } else if (interrupted.getAsBoolean()) {
                // Half shrunk, even a known failure looks new.
                unknown.add(new Verdict.Unknown("the time until the interruption"));
            } else {
                fresh.forEach(part -> failures.add(new Failure(nextCase(), part.shrunk())));
            }
        }
    }

    private static final long LOOK_NANOS = 100_000_000;

    private final RunConfig config;
    private final Plan plan;
    private final BooleanSupplier interrupted;
    private final @Nullable KnownFindings known;
    private final Generator generator;
    private final Neighbours neighbours;
    private final int batchSize;
    private long startNanos;

    private long batchesTaken;
    private long batchesCounted;
    private final Map<Long, Batch> finishedEarly = new HashMap<>();
    private boolean takeNoMore;
    private boolean cutShort;
    private final Counters counters = new Counters();
    private final List<Failure> failures = new ArrayList<>();
    private final Map<String, Long> knownCases = new TreeMap<>();
    private final Map<Quirk, Excused> excused = new EnumMap<>(Quirk.class);
    private RunResult.@Nullable Undecided undecided;

    public Hunt(RunConfig config, Plan plan, BooleanSupplier interrupted) {
        this(config, plan, null, interrupted);
    }

    Hunt(RunConfig config, Plan plan, @Nullable KnownFindings known, BooleanSupplier interrupted) {
        this.known = known;
        this.config = config;
        this.plan = plan;
        this.interrupted = interrupted;
        this.neighbours = Neighbours.of(config, plan.threads());
        this.generator = new Generator(config, plan.crashes());
        // A simulated case takes microseconds, and a database's may take a second.
        this.batchSize = config.target().capabilities().contains(Capability.STEPS) ? 64 : 1;
    }

    public Summary run() {
        return run(failure -> {});
    }

    /** Hands over each failure as soon as it is known to be the first of its kind, on the calling thread. */
    public Summary run(Consumer<Failure> found) {
        startNanos = System.nanoTime();
        CompletableFuture<Void> workers = CompletableFuture.allOf(Stream.generate(() -> Futures.start(this::work))
                .limit(plan.threads())
                .toArray(CompletableFuture<?>[]::new));
        int handedOver = 0;
        try {
            for (boolean over = false; !over; ) {
                over = Futures.isDoneWithin(workers, LOOK_NANOS);
                for (List<Failure> all = failuresSoFar(); handedOver < all.size(); handedOver++) {
                    found.accept(all.get(handedOver));
                }
            }
        } finally {
            stopTaking();
        }
        countTheRest();
        failuresSoFar().stream().skip(handedOver).forEach(found);
        Futures.resultOf(workers);
        return new Summary(counters, failuresSoFar(), undecided, !cutShort);
    }

    /** A worker that failed leaves a hole in the order, and what the others found behind it must not be lost. */
    private synchronized void countTheRest() {
        new TreeMap<>(finishedEarly)
                .values().stream()
                        .takeWhile(batch -> failures.isEmpty() || plan.keepGoing())
                        .forEach(this::add);
        finishedEarly.clear();
    }

    synchronized Exercised exercisedSoFar() {
        return counters.exercised();
    }

    synchronized Map<Quirk, Excused> excusedSoFar() {
        return new EnumMap<>(excused);
    }

    /** How many cases failed as each of the known findings does. */
    synchronized Map<String, Long> knownSoFar() {
        return new TreeMap<>(knownCases);
    }

    public synchronized long casesSoFar() {
        return counters.cases();
    }

    private synchronized List<Failure> failuresSoFar() {
        return List.copyOf(failures);
    }

    private void work() {
        try (Watchdog watchdog = new Watchdog(config)) {
            Worker worker = new Worker();
            boolean done = false;
            while (!done) {
                done = watchdog.watch(worker::runBatches, worker::recordHang);
            }
        } finally {
            stopTaking();
        }
    }

    /** Keeps its batch outside the watched thread, which is lost if the engine hangs. */
    private final class Worker {
        private volatile @Nullable Batch batch = take();

        boolean runBatches(Scheduler scheduler) {
            for (Batch current = batch; current != null; batch = current = take()) {
                while (!current.isOver()) {
                    Scenario scenario = generator.generate(plan.seed(), current.nextCase());
                    Counters counted = current.counters;
                    Trial trial =
                            neighbours.run(() -> scheduler.run(scenario, counted, null), () -> scheduler.run(scenario));
                    current.record(decided(trial, scheduler));
                }
                count(current);
            }
            return true;
        }

        /** A case that is too tangled to decide may fail plainly with fewer transactions. If not, it stays undecided. */
        private static Trial decided(Trial trial, Scheduler scheduler) {
            if (!(trial.verdict() instanceof Verdict.Unknown)) {
                return trial;
            }
            return LongTransactions.eachAlone(trial.scenario()).stream()
                    .map(scheduler::run)
                    .filter(simpler -> simpler.violation() != null)
                    .findFirst()
                    .orElse(trial);
        }

        boolean recordHang(Trial trial) {
            Objects.requireNonNull(batch).record(trial);
            return false;
        }
    }

    private synchronized void stopTaking() {
        takeNoMore = true;
    }

    private synchronized @Nullable Batch take() {
        Batch batch = new Batch(batchesTaken);
        // However short the time, a run that checked nothing would prove nothing.
        boolean late = batchesTaken > 0
                && plan.time() != null
                && Duration.ofNanos(System.nanoTime() - startNanos).compareTo(plan.time()) >= 0;
        if (takeNoMore || late || batch.isOver()) {
            return null;
        }
        if (interrupted.getAsBoolean()) {
            cutShort = true;
            return null;
        }
        batchesTaken++;
        return batch;
    }

    private synchronized void count(Batch finished) {
        takeNoMore |= !finished.failures.isEmpty() && !plan.keepGoing();
        finishedEarly.put(finished.number, finished);
        while (failures.isEmpty() || plan.keepGoing()) {
            Batch batch = finishedEarly.remove(batchesCounted);
            if (batch == null) {
                return;
            }
            batchesCounted++;
            add(batch);
        }
    }

    private void add(Batch batch) {
        counters.add(batch.counters);
        for (Trial trial : batch.excused) {
            trial.excusedBy().forEach(quirk -> excused.merge(quirk, new Excused(1, trial), Excused::plus));
        }
        batch.knownAs.forEach(file -> knownCases.merge(file, 1L, Long::sum));
        for (Failure failure : batch.failures) {
            if (isFirstOfItsKind(failure.trial())) {
                failures.add(failure);
            }
        }
        for (Verdict.Unknown verdict : batch.unknown) {
            undecided = undecided == null
                    ? new RunResult.Undecided(1, verdict.budget())
                    : new RunResult.Undecided(undecided.cases() + 1, undecided.budget());
        }
    }

    /** With known findings, a kind is a shape, so that one hunt gives all the files that its failures need. */
    private boolean isFirstOfItsKind(Trial failure) {
        Stream<Trial> earlier = failures.stream().map(Failure::trial);
        if (known == null) {
            Anomaly kind = Objects.requireNonNull(failure.violation()).kind();
            return earlier.noneMatch(
                    other -> Objects.requireNonNull(other.violation()).kind() == kind);
        }
        return !Shape.of(failure)
                .isCoveredBy(Stream.concat(known.shapes().stream(), earlier.map(Shape::of))
                        .toList());
    }
}
