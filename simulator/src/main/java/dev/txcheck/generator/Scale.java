package dev.txcheck.generator;

import dev.txcheck.contract.Capability;
import java.util.Set;

/**
 * How large and how old a case is.
 *
 * <p>Cases share the time by their cost: one that is twice as large is half as likely, so every size gets about the
 * same share, on a slow target as on a quick one. And the largest size grows with the case's number, so that no case
 * costs more than a small part of all those before it.
 *
 * @param rows how many filler rows the case stands on
 * @param age about how many statements it may spend on each stretch of {@link Aging}
 * @param episodes how many groups of transactions follow one another, so that what was dear to build is used well
 * @param stretches how many of the episodes hold something that is about as dear as the case's size says
 */
record Scale(int rows, int age, int episodes, int stretches) {
    static final Scale SMALL = new Scale(0, 0, 1, 0);

    /** Doubled, it lies a little past each limit that stores tend to have: 256 and 300, 500 and 512, 1,000 and 1,024. */
    private static final int FEWEST_ROWS = 160;

    private static final int LEAST_AGE = 2 * FEWEST_ROWS;
    private static final int MOST_ROWS = 256 * FEWEST_ROWS;

    /** Enough for hundreds of checkpoints and recoveries. */
    private static final int MOST_AGE_ON_DISK = 8 * LEAST_AGE;

    private static final int LARGEST_AT_FIRST = LEAST_AGE;
    private static final int STATEMENTS_PER_EPISODE = 60;
    private static final int MOST_EPISODES = 20;

    /** Without rows an episode gains nothing from those before it, and on a disk each goes over all the rows. */
    private static final int FEW_EPISODES = 4;

    /** How many cases in a hundred stand on filler rows, and how many have aged. They follow from what small ones cost. */
    private record Odds(double percentLarge, double percentOld) {}

    private static final Odds IN_MEMORY = new Odds(0.7, 0.4);
    private static final Odds ON_DISK = new Odds(0.8, 1.5);
    private static final Odds WITHOUT_STEPS = new Odds(1.5, 0.8);

    static Scale draw(Dice dice, Boundaries boundaries, Set<Capability> capabilities, long caseNumber, boolean onDisk) {
        boolean hasSteps = capabilities.contains(Capability.STEPS);
        Odds odds = !hasSteps ? WITHOUT_STEPS : onDisk ? ON_DISK : IN_MEMORY;
        long casesBefore = Math.max(0, caseNumber);
        // An engine with steps shows most of its faults in its first thousand small cases, so those go first.
        double share = hasSteps ? Math.min(1, 0.3 + casesBefore / 2_000.0) : 1;
        int largest = (int) Math.min(MOST_ROWS, LARGEST_AT_FIRST + (hasSteps ? 1 : 4) * casesBefore);
        int size = drawSize(dice, share * odds.percentLarge(), FEWEST_ROWS, largest);
        int age = drawSize(
                dice, share * odds.percentOld(), LEAST_AGE, onDisk ? Math.min(largest, MOST_AGE_ON_DISK) : largest);
        if (size + age == 0) {
            return SMALL;
        }
        // Some of the rows that the target can hold are left for aging and for the episodes.
        int rows = size == 0
                ? 0
                : boundaries.count(Math.min(size, boundaries.limits().mostRows() / 8 * 7));
        int most = onDisk || size == 0 ? FEW_EPISODES : MOST_EPISODES;
        int episodes = Math.min(most, 1 + Math.max(size, age) / STATEMENTS_PER_EPISODE);
        return new Scale(rows, age == 0 && dice.percent(20) ? size : age, episodes, 2);
    }

    /** As a rule 0, but with the given chance the smallest size or a doubling of it, each half as likely as the last. */
    private static int drawSize(Dice dice, double percent, int smallest, int largest) {
        double drawn = percent / 100 / dice.fraction();
        return drawn < 1 ? 0 : smallest * Integer.highestOneBit(Math.min((int) drawn, Math.max(1, largest / smallest)));
    }

    boolean isBarelyOld() {
        return age <= LEAST_AGE;
    }

    boolean isSmall() {
        return episodes == 1;
    }

    /** By how much to thin out checkpoints and crashes, each of which goes over the whole store. */
    int thinning() {
        return isSmall() ? 1 : 4;
    }
}
