package dev.txcheck.hunt;

import dev.txcheck.contract.Capability;
import dev.txcheck.contract.Target;
import dev.txcheck.input.BadInputException;
import dev.txcheck.result.Finding;
import dev.txcheck.scenario.Scenario;
import dev.txcheck.scheduler.Futures;
import dev.txcheck.scheduler.RunConfig;
import dev.txcheck.scheduler.Trial;
import dev.txcheck.scheduler.Watchdog;
import dev.txcheck.shrinker.Shrinker;
import dev.txcheck.verdict.Anomaly;
import dev.txcheck.verdict.Violation;
import java.time.Duration;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiPredicate;
import java.util.function.BooleanSupplier;
import java.util.function.Function;

/** Runs the {@link Shrinker} on a store that may be slow, depend on timing, hang or go away. */
final class Shrinking {
    private static final Duration LONGEST = Duration.ofMinutes(2);
    private static final Duration GRACE_AFTER_INTERRUPT = Duration.ofSeconds(2);
    private static final int SAMPLES = 10;
    private static final int MOST_TRIES = 20;

    /** So many statements make it dear to name what is wrong with a history. */
    private static final int LARGE = 100;

    /** Each candidate that hangs costs the whole timeout, so shrinking a hang makes do with a part of it. */
    private static final int TIMEOUT_DIVISOR = 25;

    /** The watchdog ends a hanging call after one timeout. A trial that takes this many is stuck where it cannot. */
    private static final int TIMEOUTS_UNTIL_STUCK = 3;

    private static final int MOST_HANGS = 2;

    /** What a client sees when a server is stopped under it. */
    private static final Set<Anomaly> SIGNS_OF_AN_OUTAGE =
            EnumSet.of(Anomaly.SPURIOUS_ABORT, Anomaly.ENGINE_EXCEPTION, Anomaly.HANG, Anomaly.DEADLOCK);

    private static final class KeepsHanging extends RuntimeException {}

    private final RunConfig config;
    private final BiPredicate<Scenario, Scenario> allowed;
    private final BooleanSupplier interrupted;
    private final AtomicLong trials = new AtomicLong();
    private volatile long endNanos;
    private volatile boolean abandoned;
    private volatile Trial failure;
    private volatile Anomaly kind;
    private int hangs;
    private boolean recurred;

    Shrinking(RunConfig config, Trial failure, BiPredicate<Scenario, Scenario> allowed, BooleanSupplier interrupted) {
        this(config, failure, allowed, LONGEST, interrupted);
    }

    Shrinking(
            RunConfig config,
            Trial failure,
            BiPredicate<Scenario, Scenario> allowed,
            Duration time,
            BooleanSupplier interrupted) {
        this.endNanos = System.nanoTime() + time.toNanos();
        this.allowed = allowed;
        this.config = config;
        this.failure = failure;
        this.kind = Objects.requireNonNull(failure.violation()).kind();
        this.interrupted = interrupted;
    }

    Counterexample result() {
        AtomicReference<Counterexample> shrunk = new AtomicReference<>(Counterexample.of(failure));
        CompletableFuture<Void> work = Futures.start(() -> shrunk.set(shrink()));
        long stuckNanos = config.timeout().multipliedBy(TIMEOUTS_UNTIL_STUCK).toNanos();
        try {
            for (long before = 0; !Futures.isDoneWithin(work, stuckNanos); before = trials.get()) {
                if (trials.get() == before) {
                    throw new KeepsHanging();
                }
            }
            Futures.resultOf(work);
            return Objects.requireNonNull(shrunk.get());
        } catch (KeepsHanging e) {
            abandoned = true;
            return unshrunk("the store stopped answering");
        } catch (BadInputException e) {
            if (SIGNS_OF_AN_OUTAGE.contains(kind)) {
                throw e;
            }
            return unshrunk(String.valueOf(e.getMessage()).lines().findFirst().orElse(""));
        } catch (RuntimeException | LinkageError | VirtualMachineError e) {
            return unshrunk(e.toString());
        }
    }

    private Counterexample unshrunk(String reason) {
        return new Counterexample(failure, false, null, List.of("Shrinking was given up: " + reason));
    }

    private Counterexample shrink() {
        try (Watchdog watchdog = new Watchdog(config)) {
            if (kind == Anomaly.HANG || (kind == Anomaly.DEADLOCK && can(Capability.BLOCKING))) {
                return shrinkWait(watchdog);
            }
            if (isLarge(failure) && cutDown(watchdog) && isLarge(failure)) {
                return can(Capability.STEPS)
                        ? new Counterexample(failure, true, null, List.of())
                        : measured(failure, watchdog);
            }
            if (can(Capability.STEPS)) {
                return new Counterexample(
                        Shrinker.shrink(failure, allowed, candidate -> run(watchdog, candidate), this::isOver),
                        true,
                        null,
                        List.of());
            }
            if (!(config.target() instanceof ReusesStores pool)) {
                return measured(shrinkWithRetries(watchdog), watchdog);
            }
            try (Target fresh = pool.withNewStores();
                    Watchdog onNewStores = new Watchdog(config.withTarget(fresh))) {
                return shrinkOnUsedStores(watchdog, onNewStores);
            }
        }
    }

    private static boolean isLarge(Trial trial) {
        return trial.history().attempts().stream()
                        .mapToInt(attempt -> attempt.events().size())
                        .sum()
                > LARGE;
    }

    /**
     * Shrinks a large history that has no order for as long as it is large, keeping any candidate that has none either.
     * Says whether the result has taken the failure's place.
     */
    private boolean cutDown(Watchdog watchdog) {
        AtomicBoolean small = new AtomicBoolean();
        Function<Scenario, Trial> screen = candidate -> {
            Trial trial = counted(watchdog.watch(scheduler -> scheduler.screen(candidate), hung -> hung));
            small.set(small.get() || (lacksOrder(trial) && !isLarge(trial)));
            return trial;
        };
        Trial screened = screen.apply(failure.scenario());
        if (!lacksOrder(screened)) {
            return false;
        }
        Trial named = run(
                watchdog,
                Shrinker.shrink(screened, allowed, screen, () -> small.get() || isOver())
                        .scenario());
        Violation violation = named.violation();
        if (violation != null) {
            failure = named;
            kind = violation.kind();
        }
        return violation != null;
    }

    private static boolean lacksOrder(Trial trial) {
        Violation violation = trial.violation();
        return violation != null && violation.kind() == Anomaly.NO_ORDER;
    }

    private Counterexample shrinkWait(Watchdog watchdog) {
        try (Watchdog hasty = new Watchdog(config.withTimeout(config.timeout().dividedBy(TIMEOUT_DIVISOR)))) {
            Trial shrunk = Shrinker.shrink(failure, allowed, candidate -> run(hasty, candidate), this::isOver);
            return !isOver() && shows(run(watchdog, shrunk.scenario()))
                    ? new Counterexample(shrunk, true, null, List.of())
                    : Counterexample.of(failure);
        }
    }

    /** Used stores are far quicker to get. But a replay starts from a new one, so that is where the result must fail. */
    private Counterexample shrinkOnUsedStores(Watchdog onUsedStores, Watchdog onNewStores) {
        Trial shrunk = shrinkWithRetries(onUsedStores);
        boolean recurredOnUsed = recurred;
        Counterexample found = measured(shrunk, onNewStores);
        if (found.reproduction() == null || found.reproduction().failures() > 0) {
            return found;
        }
        if (!isOver() && repeated(failure.scenario(), onNewStores).failures() > 0) {
            return measured(shrinkWithRetries(onNewStores), onNewStores);
        }
        if (isOver()) {
            return found;
        }
        String cause = recurredOnUsed
                ? "It failed again only on tables that earlier cases had used, so it probably needs what those left behind."
                : "It did not fail again on used tables either. It needs what earlier cases left in its table, or rare timing.";
        return new Counterexample(
                shrunk,
                found.shrunk(),
                found.reproduction(),
                List.of(
                        cause
                                + " A replay starts from new tables; to see it again, repeat the run with the same seed and --threads 1."));
    }

    /** On real threads a failure may depend on timing, so a candidate gets as many tries as the original needs. */
    private Trial shrinkWithRetries(Watchdog watchdog) {
        Finding.Reproduction seen = repeated(failure.scenario(), watchdog);
        int tries = seen.failures() == seen.attempts()
                ? 1
                : Math.min(MOST_TRIES, 3 * seen.attempts() / Math.max(1, seen.failures()));
        return Shrinker.shrink(
                failure,
                allowed,
                candidate -> {
                    Trial trial = run(watchdog, candidate);
                    for (int tried = 1; tried < tries && !shows(trial) && !isOver(); tried++) {
                        trial = run(watchdog, candidate);
                    }
                    return trial;
                },
                this::isOver);
    }

    private Counterexample measured(Trial shrunk, Watchdog watchdog) {
        Finding.Reproduction seen = repeated(shrunk.scenario(), watchdog);
        boolean isShrunk = !shrunk.equals(failure) || (seen.failures() > 0 && !isOver());
        return new Counterexample(shrunk, isShrunk, seen.failures() == seen.attempts() ? null : seen, List.of());
    }

    /** When the time is up it makes only one attempt, which still tells a scenario that does not replay. */
    private Finding.Reproduction repeated(Scenario scenario, Watchdog watchdog) {
        int failures = 0;
        int attempts = 0;
        do {
            failures += shows(run(watchdog, scenario)) ? 1 : 0;
        } while (++attempts < SAMPLES && !isOver());
        return new Finding.Reproduction(failures, attempts);
    }

    private Trial run(Watchdog watchdog, Scenario scenario) {
        return counted(watchdog.run(scenario));
    }

    private Trial counted(Trial trial) {
        trials.incrementAndGet();
        recurred |= shows(trial);
        Violation violation = trial.violation();
        boolean hung = violation != null
                && violation.kind() == Anomaly.HANG
                && kind != Anomaly.HANG
                && kind != Anomaly.DEADLOCK;
        if (abandoned || (hung && !can(Capability.STEPS) && ++hangs == MOST_HANGS)) {
            throw new KeepsHanging();
        }
        return trial;
    }

    private boolean isOver() {
        long now = System.nanoTime();
        if (interrupted.getAsBoolean() && endNanos - now > GRACE_AFTER_INTERRUPT.toNanos()) {
            endNanos = now + GRACE_AFTER_INTERRUPT.toNanos();
        }
        return now - endNanos >= 0;
    }

    private boolean shows(Trial trial) {
        return Shrinker.failsAlike(failure, trial);
    }

    private boolean can(Capability capability) {
        return config.target().capabilities().contains(capability);
    }
}
