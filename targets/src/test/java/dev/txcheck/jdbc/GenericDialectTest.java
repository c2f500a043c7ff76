package dev.txcheck.jdbc;

import static dev.txcheck.contract.Isolation.READ_COMMITTED;
import static dev.txcheck.contract.Isolation.SERIALIZABLE;
import static dev.txcheck.testing.Fixtures.replies;
import static dev.txcheck.testing.Fixtures.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txcheck.contract.Capability;
import dev.txcheck.contract.Level;
import dev.txcheck.contract.Target;
import dev.txcheck.input.BadInputException;
import dev.txcheck.scheduler.RunConfig;
import dev.txcheck.scheduler.Trial;
import dev.txcheck.verdict.Verdict;
import java.sql.SQLException;
import java.sql.SQLTimeoutException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;

@TestInstance(TestInstance.Lifecycle.PER_CLASS)
class GenericDialectTest {
    private static final String URL =
            UnknownDriver.PREFIX + "mem:generic;PASSWORD=hunter2;OPTIMIZE_REUSE_RESULTS=FALSE";

    private final JdbcTarget target = Databases.at(URL);
    private final RunConfig config = RunConfig.of(target, READ_COMMITTED, null);

    @AfterAll
    void close() {
        target.close();
    }

    @Test
    void aDatabaseWithoutADialectIsCheckedThroughItsDriver() {
        // Below its snapshots H2 has a race. With them it has write skew, and a descending scan shows rows twice.
        // At any isolation, an index loses rows whose keys lie 2^63 apart, and a failed autocommit keeps its locks.
        try (Target narrower = Databases.withDialect("without = ordered-scans autocommit\nleast-integer = 0", URL)) {
            Databases.assertPasses(RunConfig.of(narrower, SERIALIZABLE, Level.STRONG_READ_COMMITTED), 100);
        }

        assertThat(Databases.anomalies(target, READ_COMMITTED)).isEqualTo("PMP P4 G-single G2-item G2");
        assertThat(target.address()).isEqualTo("jdbc:unknown:mem:generic;OPTIMIZE_REUSE_RESULTS=FALSE");
    }

    /** H2 has no shared locks, and its DDL commits the transaction. */
    @Test
    void probesFindWhatItCanDoAndReportsSayWhatItCannot() {
        assertThat(target.capabilities())
                .contains(Capability.TEXT, Capability.SECONDARY_INDEXES, Capability.UPSERT, Capability.SAVEPOINTS);
        assertThat(target.caveats())
                .containsExactly(
                        "no use of what failed its probe" + " (scan-for-share, create-table, drop-table, index-ddl)");
        StatementsTest.assertExamplesPass(target);
    }

    @Test
    void aConnectionLostDuringACommitLeavesItInDoubt() {
        UnknownDriver.BREAKS_AFTER.set("commit");

        Trial trial = run(config, "T1 insert 1 a=1; T1 commit; T2 get 1; T2 commit");

        assertThat(replies(trial)).containsExactly("ok", "in doubt", "a=1", "ok");
        assertThat(trial.verdict()).isInstanceOf(Verdict.Valid.class);
    }

    @Test
    void aCommitWhoseCompletionIsUnknownOrThatTimesOutIsInDoubt() {
        for (SQLException error : List.of(new SQLException("completion unknown", "40003"), new SQLTimeoutException())) {
            UnknownDriver.COMMIT_FAILS_WITH.set(error);

            Trial trial = run(config, "T1 insert 1 a=1; T1 commit; T2 get 1; T2 commit");

            assertThat(replies(trial)).containsExactly("ok", "in doubt", "a=1", "ok");
            assertThat(trial.verdict()).isInstanceOf(Verdict.Valid.class);
        }
    }

    @Test
    void aDeadlockDetectorAsSlowAsDerbysIsWaitedFor() {
        assertThat(config.timeout()).isGreaterThan(Duration.ofSeconds(60));
    }

    @Test
    void anIdleConnectionThatWasLostIsReplacedUnnoticed() {
        UnknownDriver.BREAKS_AFTER.set("setAutoCommit");

        assertThat(replies(run(config, "T1 insert 1 a=1; T1 commit"))).containsExactly("ok", "ok");
        assertThat(UnknownDriver.BREAKS_AFTER).hasValue(null);
    }

    @Test
    void aMissingDriverIsNamedWithTheWayToSupplyIt() {
        assertThatThrownBy(() -> Databases.at("jdbc:nobody:d;password=hunter2"))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll("jdbc:nobody:", "--classpath")
                .hasMessageNotContaining("hunter2");
    }
}
