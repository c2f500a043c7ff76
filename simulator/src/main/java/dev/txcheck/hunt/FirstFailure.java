package dev.txcheck.hunt;

import dev.txcheck.contract.Isolation;
import dev.txcheck.contract.Target;
import dev.txcheck.result.Shard;
import dev.txcheck.scheduler.Futures;
import dev.txcheck.scheduler.RunConfig;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BinaryOperator;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * What the hunts of all of a target's isolations find first, side by side. That is the failure with the lowest case
 * number, and among equals the one at the weakest isolation, so timing does not change it.
 *
 * @param found null if there was none in the time
 * @param cases up to that failure, over all the isolations
 */
public record FirstFailure(@Nullable Found found, long cases, double seconds) {
    public record Found(RunConfig config, Hunt.Failure failure) {}

    public static FirstFailure of(Target target, long seed, Duration time, BooleanSupplier interrupted) {
        long start = System.nanoTime();
        List<Isolation> isolations = RunConfig.offeredBy(target);
        int threads = Math.max(1, Runtime.getRuntime().availableProcessors() / isolations.size());
        Hunt.Plan plan = new Hunt.Plan(seed, Long.MAX_VALUE, null, Shard.WHOLE, threads, true, false);
        Search search = new Search(plan, start + time.toNanos(), interrupted);
        List<Search.IsolationHunt> hunts = isolations.stream()
                .map(isolation -> search.new IsolationHunt(RunConfig.of(target, isolation, null)))
                .toList();
        Found first = hunts.stream().map(Search.IsolationHunt::start).toList().stream()
                .map(Futures::resultOf)
                .filter(Objects::nonNull)
                .reduce(BinaryOperator.minBy(
                        Comparator.comparingLong(found -> found.failure().caseNumber())))
                .orElse(null);
        long cases = first == null
                ? hunts.stream().mapToLong(each -> each.hunt.casesSoFar()).sum()
                : (first.failure().caseNumber() + 1) * hunts.size();
        return new FirstFailure(first, cases, (System.nanoTime() - start) / 1e9);
    }

    private static final class Search {
        private final Hunt.Plan plan;
        private final long deadlineNanos;
        private final BooleanSupplier interrupted;
        private final AtomicLong lowestFailure = new AtomicLong(Long.MAX_VALUE);

        Search(Hunt.Plan plan, long deadlineNanos, BooleanSupplier interrupted) {
            this.plan = plan;
            this.deadlineNanos = deadlineNanos;
            this.interrupted = interrupted;
        }

        private final class IsolationHunt {
            private final RunConfig config;
            private final Hunt hunt;

            IsolationHunt(RunConfig config) {
                this.config = config;
                this.hunt = new Hunt(config, plan, this::isOver);
            }

            CompletableFuture<@Nullable Found> start() {
                return CompletableFuture.supplyAsync(this::run, work -> new Thread(work, "txcheck-hunt").start());
            }

            private @Nullable Found run() {
                List<Hunt.Failure> failures = hunt.run().failures();
                if (failures.isEmpty()) {
                    return null;
                }
                lowestFailure.accumulateAndGet(failures.get(0).caseNumber(), Math::min);
                return new Found(config, failures.get(0));
            }

            private boolean isOver() {
                return hunt.casesSoFar() > lowestFailure.get()
                        || System.nanoTime() - deadlineNanos >= 0
                        || interrupted.getAsBoolean();
            }
        }
    }
}
