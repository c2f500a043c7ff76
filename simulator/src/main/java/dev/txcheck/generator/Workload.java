package dev.txcheck.generator;

import dev.txcheck.contract.Index;

/** What a case is about. The special workloads need several choices to agree, which independent draws seldom do. */
enum Workload {
    MIXED,
    /** Only inserts, into empty tables with room for them, which the few keys of other cases never leave. */
    INSERTS,
    /** Two rows are updated in turn, and so compete for the values of a unique index and hand them to each other. */
    UNIQUE_VALUES,
    /** Transactions that each stay open across others' work on their own two keys, as {@link Straddles} says. */
    STRADDLES;

    static Workload draw(Dice dice, Tables tables, Scale scale, boolean onDisk) {
        if (dice.percent(!scale.isSmall() ? 50 : onDisk ? 12 : tables.contested() ? 40 : 18)) {
            return STRADDLES;
        } else if (tables.contested()) {
            return MIXED;
        } else if (onDisk) {
            return dice.percent(15) ? INSERTS : MIXED;
        }
        Index index = tables.initial().get(0).index("a");
        return index != null && index.unique() && tables.all().size() == 1 && dice.percent(60) ? UNIQUE_VALUES : MIXED;
    }
}
