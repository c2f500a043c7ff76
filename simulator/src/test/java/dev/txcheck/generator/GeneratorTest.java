package dev.txcheck.generator;

import static org.assertj.core.api.Assertions.assertThat;

import dev.txcheck.contract.Isolation;
import dev.txcheck.history.Attempt;
import dev.txcheck.scheduler.RunConfig;
import dev.txcheck.scheduler.Scheduler;
import dev.txcheck.testing.Fixtures;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GeneratorTest {
    private static final int CASES = 300;

    @ParameterizedTest
    @CsvSource({
        "occ, SERIALIZABLE, false",
        "occ, READ_COMMITTED, true",
        "mvcc, SERIALIZABLE, false",
        "columnar, SNAPSHOT_ISOLATION, true"
    })
    void casesAverageThreeTransactionsAndTwelveStatementsThatRunAndMostCommit(
            String target, Isolation isolation, boolean crashes) {
        RunConfig config = Fixtures.config(target, isolation);
        Generator generator = new Generator(config, crashes);
        List<Attempt> attempts = new ArrayList<>();

        try (Scheduler scheduler = new Scheduler(config)) {
            for (int number = 0; number < CASES; number++) {
                attempts.addAll(
                        scheduler.run(generator.generate(1, number)).history().attempts());
            }
        }

        assertThat(attempts.size()).isGreaterThan(3 * CASES);
        assertThat(attempts.stream()
                        .mapToInt(attempt -> attempt.events().size())
                        .sum())
                .isGreaterThan(12 * CASES);
        assertThat(attempts.stream()
                        .filter(attempt -> attempt.fate() == Attempt.Fate.COMMITTED)
                        .count())
                .isGreaterThan(attempts.size() / 2);
    }

    @Test
    void eachIsolationGetsOtherCases() {
        Generator weak = new Generator(Fixtures.config("occ", Isolation.READ_COMMITTED), true);
        Generator strong = new Generator(Fixtures.config("occ", Isolation.SERIALIZABLE), true);

        assertThat(weak.generate(1, 0).actions())
                .isNotEqualTo(strong.generate(1, 0).actions());
    }
}
