package dev.txcheck.generator;

import dev.txcheck.contract.Isolation;
import java.util.List;
import java.util.SplittableRandom;

/** The random numbers of one case. */
final class Dice {
    private final SplittableRandom random;

    /** Most faults do not depend on the isolation, so each isolation gets other cases. */
    Dice(long seed, Isolation isolation, long caseNumber) {
        // Hashing the seed first keeps the cases of neighbouring seeds from being the same ones, shifted.
        long first =
                new SplittableRandom(seed).nextLong() ^ ((long) isolation.name().hashCode() << Integer.SIZE);
        random = new SplittableRandom(first + caseNumber).split();
    }

    boolean percent(int chance) {
        return random.nextInt(100) < chance;
    }

    /** Both ends are included. */
    int between(int least, int most) {
        return random.nextInt(least, most + 1);
    }

    /** Small numbers come up more often than large ones. */
    int upTo(int most) {
        return between(1, between(1, most));
    }

    /** More than 0, and at most 1. */
    double fraction() {
        return 1 - random.nextDouble();
    }

    <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    int oneOf(int... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
