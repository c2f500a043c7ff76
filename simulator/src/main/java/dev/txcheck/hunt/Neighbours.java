package dev.txcheck.hunt;

import dev.txcheck.contract.Isolation;
import dev.txcheck.scheduler.RunConfig;
import dev.txcheck.scheduler.Trial;
import dev.txcheck.verdict.Anomaly;
import dev.txcheck.verdict.Violation;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.Supplier;

/**
 * Keeps cases that share a database from being blamed for one another. A transaction that runs alone must not abort, but
 * it is not alone while another case runs. At serializable, a database that runs short of room to track conflicts may
 * abort it because of an old transaction on other tables. So such an abort counts only if it recurs with no other case.
 */
final class Neighbours {
    private static final long LONGEST_WAIT_SECONDS = 60;

    private static final int TRIES_ALONE = 3;

    private final boolean interfere;
    private final ReadWriteLock turns = new ReentrantReadWriteLock(true);

    Neighbours(boolean interfere) {
        this.interfere = interfere;
    }

    static Neighbours of(RunConfig config, int threads) {
        return new Neighbours(
                threads > 1 && config.target() instanceof ReusesStores && config.isolation() == Isolation.SERIALIZABLE);
    }

    /** Runs a case beside the others and, if they may be why it failed, again without them. */
    Trial run(Supplier<Trial> beside, Supplier<Trial> alone) {
        if (!interfere) {
            return beside.get();
        }
        Trial trial = holding(turns.readLock(), beside);
        return abortedAlone(trial) ? holding(turns.writeLock(), () -> firstFailureOrLast(alone)) : trial;
    }

    private static Trial firstFailureOrLast(Supplier<Trial> alone) {
        Trial trial = alone.get();
        for (int tried = 1; tried < TRIES_ALONE && trial.violation() == null; tried++) {
            trial = alone.get();
        }
        return trial;
    }

    /** A thread that is lost in a hanging call never lets go, so after a while the work is done without the lock. */
    private static Trial holding(Lock lock, Supplier<Trial> work) {
        boolean held = acquire(lock);
        try {
            return work.get();
        } finally {
            if (held) {
                lock.unlock();
            }
        }
    }

    private static boolean abortedAlone(Trial trial) {
        Violation violation = trial.violation();
        return violation != null
                && (violation.kind() == Anomaly.SPURIOUS_ABORT || violation.kind() == Anomaly.LEAKED_LOCK);
    }

    private static boolean acquire(Lock lock) {
        try {
            return lock.tryLock(LONGEST_WAIT_SECONDS, TimeUnit.SECONDS);
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return false;
        }
    }
}
