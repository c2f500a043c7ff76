package dev.txcheck.exact;

import static org.assertj.core.api.Assertions.assertThat;

import dev.txcheck.contract.Level;
import dev.txcheck.history.Attempt;
import dev.txcheck.history.History;
import dev.txcheck.history.WrittenHistory;
import dev.txcheck.verdict.Anomaly;
import dev.txcheck.verdict.Verdict;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Example;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;
import net.jqwik.api.statistics.Statistics;

/** What makes large histories affordable must not change a verdict. Budgets count replays, so none of this is timed. */
class LargeHistoriesTest {
    private static final long BUDGET = 50_000;

    @Property(tries = 400, seed = "1")
    void everyShortCutAgreesWithBruteForce(@ForAll("seeds") long seed, @ForAll boolean predicates) {
        History history = new RandomHistories(seed, predicates ? 2 : 3, 15, predicates).history(5, 3);
        for (Level level : Level.Scope.SCENARIOS.levels()) {
            ExactChecker checker = new ExactChecker(level);
            List<Participant> participants = Participant.of(history);
            boolean holds = EveryOrder.explaining(checker, history).findAny().isPresent();
            boolean refutedByReads = Precedences.likelyOrder(level, history, participants) == null;
            boolean refutedInPart = IndependentParts.likelyOrder(checker, history, participants) == null;
            History commits = history.withAttempts(history.attempts().stream()
                    .filter(Attempt::mayHaveCommitted)
                    .toList());
            boolean refutedOnOneRow =
                    checker.explain(IndependentParts.about(new RowId("t", 1), commits)) instanceof SearchResult.None;
            Statistics.collect(holds ? "valid" : refutedByReads ? "refuted by reads" : "invalid");

            assertThat(checker.explain(history) instanceof SearchResult.Order)
                    .as("%s", level)
                    .isEqualTo(holds);
            assertThat(checker.explainLarge(history, Demand.NONE) instanceof SearchResult.Order)
                    .as("%s", level)
                    .isEqualTo(holds);
            assertThat(holds && (refutedByReads || refutedInPart || refutedOnOneRow))
                    .as("%s", level)
                    .isFalse();
        }
        Statistics.coverage(coverage -> {
            coverage.check("valid").percentage(share -> share > 30);
            coverage.check("refuted by reads").percentage(share -> share > 3);
        });
    }

    @Provide
    Arbitrary<Long> seeds() {
        return Arbitraries.randomValue(Random::nextLong);
    }

    @Example
    void fiveHundredTransactionsWithAFewAtATimeAreDecidedAtEveryLevel() {
        for (int keys : Boolean.getBoolean("txcheck.thorough") ? List.of(4, 40, 400) : List.of(40)) {
            History history = new RandomHistories(keys, keys, 0, false).history(500, 3);
            for (Level level : Level.Scope.SCENARIOS.levels()) {
                SearchResult result = new ExactChecker(level, Set.of(), BUDGET).explain(history);

                assertThat(result).as("%s on %d keys", level, keys).isNotInstanceOf(SearchResult.OutOfBudget.class);
                if (Level.STRONG_SNAPSHOT_ISOLATION.implies(level)) {
                    assertThat(result).isInstanceOf(SearchResult.Order.class);
                }
            }
        }
    }

    @Example
    void aSkewAmongManyUnrelatedCommitsIsFoundAndNamed() {
        String byKey = "T499 get 1 -> a=1; T500 get 2 -> a=2; T499 update 2 a=0; T500 update 1 a=0;";
        String byPredicate =
                "T499 scan u where a=1 -> none; T500 scan u where a=1 -> none; T499 insert u 1 a=1; T500 insert u 2 a=1;";
        for (String skew : List.of(byKey, byPredicate)) {
            History history = WrittenHistory.of("table t (a int); table u (a int);" + inserts(1, 90) + skew
                    + "T499 commit; T500 commit;" + inserts(100, 450));

            for (Level level : List.of(Level.SERIALIZABLE, Level.STRICT_SERIALIZABLE)) {
                assertThat(new ExactChecker(level, Set.of(), BUDGET).check(history))
                        .isInstanceOfSatisfying(
                                Verdict.Invalid.class,
                                invalid ->
                                        assertThat(invalid.violation().kind()).isEqualTo(Anomaly.WRITE_SKEW));
            }
        }
    }

    @Example
    void aSkewAcrossHundredsOfCommitsIsNamed() {
        History history = WrittenHistory.of("T1 insert 1 a=1; T1 insert 2 a=2; T1 commit;"
                + "T2 get 1 -> a=1; T3 get 2 -> a=2; T3 update 1 a=0; T3 commit;"
                + inserts(1_000, 1_600) + "T2 update 2 a=0; T2 commit");

        assertThat(new ExactChecker(Level.STRICT_SERIALIZABLE).check(history))
                .isInstanceOfSatisfying(
                        Verdict.Invalid.class,
                        invalid -> assertThat(invalid.violation().kind()).isEqualTo(Anomaly.WRITE_SKEW));
    }

    @Example
    void aQueueOfCommitsInDoubtIsNotTriedInEveryOrder() {
        ExactChecker checker = new ExactChecker(Level.STRONG_SNAPSHOT_ISOLATION, Set.of(), 2_000);

        assertThat(List.of(
                        afterDoubts(12, "none"),
                        afterDoubts(12, "{12 a=12}"),
                        afterDoubts(4, "{1 a=1} {2 a=2} {4 a=4}")))
                .allMatch(history -> checker.explain(history) instanceof SearchResult.Order);
    }

    private static History afterDoubts(int doubts, String survivors) {
        String queue = IntStream.rangeClosed(1, doubts)
                .mapToObj("T%d insert %<d a=%<d; T%<d commit -> in doubt;"::formatted)
                .collect(Collectors.joining());
        return WrittenHistory.of(queue + "crash; T99 scan -> " + survivors);
    }

    @Example
    void aFailedStatementTakesPartBesideItsTransaction() {
        History history = WrittenHistory.of(
                "T1 insert 1; T1 insert 1 -> failed duplicate-key; T1 commit; T2 insert 2; T2 commit");
        List<Participant> participants = Participant.of(history);

        assertThat(IndependentParts.likelyOrder(new ExactChecker(Level.SERIALIZABLE), history, participants))
                .containsExactlyElementsOf(participants);
    }

    @Example
    void aStaleReaderFindsItsPlaceFarBack() {
        History history = WrittenHistory.of(inserts(1, 90) + "T499 update 1 a=0; T499 commit;" + inserts(100, 450)
                + "T500 get 1 -> a=1; T500 update 2 a=0; T500 commit");

        assertThat(new ExactChecker(Level.SERIALIZABLE, Set.of(), BUDGET).check(history))
                .isInstanceOf(Verdict.Valid.class);
        assertThat(new ExactChecker(Level.STRONG_SNAPSHOT_ISOLATION, Set.of(), BUDGET).check(history))
                .isInstanceOfSatisfying(
                        Verdict.Invalid.class,
                        invalid -> assertThat(invalid.violation().kind()).isEqualTo(Anomaly.STALE_READ));
    }

    @Example
    void oldReadersAreNotTriedInEveryCombinationOfPlaces() {
        String readers = IntStream.rangeClosed(1, 8)
                .mapToObj("T50%d get %<d -> a=%<d; T51%<d update %<d a=0; T51%<d commit;"::formatted)
                .collect(Collectors.joining());
        String ends =
                IntStream.rangeClosed(1, 8).mapToObj("T50%d commit;"::formatted).collect(Collectors.joining());
        History history = WrittenHistory.of(inserts(1, 8) + readers + inserts(1_000, 2_500) + ends);

        for (Level level : List.of(Level.STRICT_SERIALIZABLE, Level.STRONG_SNAPSHOT_ISOLATION)) {
            assertThat(new ExactChecker(level, Set.of(), 2_000).explain(history))
                    .isInstanceOf(SearchResult.Order.class);
        }
    }

    @Example
    void aSnapshotThatMovesOnAfterHundredsOfCommitsIsRefuted() {
        // What a predicate finds says nothing about the order of the writes, so only the search can refute this.
        History history =
                WrittenHistory.of(inserts(1, 2) + "T500 scan where a=0 -> none; T501 update 1 a=0; T501 commit;"
                        + inserts(1_000, 1_600) + "T500 scan where a=0 -> {1 a=0}; T500 update 2 a=5; T500 commit");

        assertThat(new ExactChecker(Level.STRONG_SNAPSHOT_ISOLATION, Set.of(), BUDGET).explain(history))
                .isInstanceOf(SearchResult.None.class);
    }

    @Example
    void aWriteOfManyRowsIsFirstTakenToHaveChangedTheNewest() {
        History history = WrittenHistory.of(inserts(1, 2) + "T500 get 1 -> a=1; T501 delete 1; T501 commit;"
                + inserts(1_000, 1_098) + "T500 delete all -> 100 rows; T500 commit; T99 scan -> none");

        assertThat(new ExactChecker(Level.STRONG_READ_COMMITTED, Set.of(), 2_000).explain(history))
                .isInstanceOf(SearchResult.Order.class);
    }

    private static String inserts(int first, int last) {
        return IntStream.rangeClosed(first, last)
                .mapToObj("T%d insert %<d a=%<d; T%<d commit;"::formatted)
                .collect(Collectors.joining());
    }
}
