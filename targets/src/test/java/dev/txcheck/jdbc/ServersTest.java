package dev.txcheck.jdbc;

import static dev.txcheck.contract.Isolation.READ_COMMITTED;
import static dev.txcheck.contract.Isolation.READ_UNCOMMITTED;
import static dev.txcheck.contract.Isolation.REPEATABLE_READ;
import static dev.txcheck.contract.Isolation.SERIALIZABLE;
import static dev.txcheck.jdbc.Databases.anomalies;
import static dev.txcheck.testing.Fixtures.replies;
import static dev.txcheck.testing.Fixtures.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txcheck.contract.AbortReason;
import dev.txcheck.contract.AbortedException;
import dev.txcheck.contract.Engine;
import dev.txcheck.contract.InDoubtException;
import dev.txcheck.contract.Isolation;
import dev.txcheck.contract.Level;
import dev.txcheck.contract.Quirk;
import dev.txcheck.contract.Row;
import dev.txcheck.contract.Setup;
import dev.txcheck.contract.Target;
import dev.txcheck.contract.Transaction;
import dev.txcheck.contract.Values;
import dev.txcheck.hunt.Hunt;
import dev.txcheck.input.BadInputException;
import dev.txcheck.result.Shard;
import dev.txcheck.scenario.Header;
import dev.txcheck.scenario.Scenario;
import dev.txcheck.scenario.ScenarioReader;
import dev.txcheck.scheduler.Futures;
import dev.txcheck.scheduler.RunConfig;
import dev.txcheck.scheduler.Scheduler;
import dev.txcheck.scheduler.Trial;
import dev.txcheck.targets.Overrides;
import dev.txcheck.testing.Fixtures;
import dev.txcheck.verdict.Anomaly;
import dev.txcheck.verdict.Verdict;
import java.io.IOException;
import java.nio.file.Path;
import java.sql.SQLException;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Nested;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.condition.EnabledIf;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The expected tables are Hermitage's published results. */
@EnabledIfSystemProperty(named = "txcheck.databases", matches = "true", disabledReason = "needs -Pdatabases")
@Timeout(300)
class ServersTest {
    private static final String LAST_FIVE = "PMP P4 G-single G2-item G2";
    private static final int CASES = 120;

    @TestInstance(TestInstance.Lifecycle.PER_CLASS)
    abstract static class AnyServer {
        Server server;
        JdbcTarget target;

        abstract Server start() throws IOException, InterruptedException;

        /** The statement that ends a session from outside. */
        abstract String terminate(long session) throws SQLException;

        @BeforeAll
        void connect() throws IOException, InterruptedException {
            server = start();
            target = Databases.at(server.url());
        }

        @AfterAll
        void everyTableIsDroppedInTheEnd() throws SQLException {
            try (Server stopping = server) {
                target.close();
                assertThat(Databases.plainSql(
                                stopping.url(),
                                "SELECT table_name FROM information_schema.tables WHERE table_name LIKE 'txcheck%'"))
                        .isEmpty();
            }
        }

        @Test
        void generatedCasesPassAtEveryIsolation() {
            RunConfig.offeredBy(target).forEach(this::assertPassesAt);
        }

        void assertPassesAt(Isolation isolation) {
            Databases.assertPasses(target, isolation, CASES);
        }

        /** For an isolation at which one kind of statement has a fault that is among the findings. */
        void assertPassesWithout(String capability, Isolation isolation) {
            try (Target narrower = Databases.without(capability, server.url())) {
                Databases.assertPasses(narrower, isolation, CASES);
            }
        }

        @Test
        void eachStatementDoesWhatTheContractSays() {
            StatementsTest.assertExamplesPass(target);
        }

        @Test
        void aDeadlocksVictimIsAborted() {
            Trial trial = run(RunConfig.of(target, READ_COMMITTED, null), Databases.DEADLOCK);

            assertThat(replies(trial)).containsOnlyOnce("aborted deadlock");
            assertThat(trial.verdict()).isInstanceOf(Verdict.Valid.class);
        }

        @Test
        void theServerSaysWhoWaitsAndClosingEndsTheWait() throws IOException {
            CompletableFuture<Void> waiting;
            try (Engine engine = target.open(Setup.of(Header.DEFAULT_TABLES))) {
                Transaction holder = engine.begin(READ_COMMITTED);
                Transaction waiter = engine.begin(READ_COMMITTED);
                holder.insert("t", new Row(1, Values.NONE));
                waiting = Futures.start(() -> waiter.insert("t", new Row(1, Values.NONE)));
                while (!engine.isWaiting(waiter)) {
                    assertThat(waiting).isNotDone();
                }
                assertThat(engine.isWaiting(holder)).isFalse();
            }
            assertThat(Futures.isDoneWithin(waiting, Long.MAX_VALUE)).isTrue();
        }

        @Test
        void aLostConnectionAbortsAStatementAndLeavesACommitInDoubt() throws IOException, SQLException {
            try (Engine engine = target.open(Setup.of(Header.DEFAULT_TABLES))) {
                Transaction reader = cutOff(engine.begin(READ_COMMITTED));
                Transaction committer = cutOff(engine.begin(READ_COMMITTED));

                assertThatThrownBy(() -> reader.get("t", 1))
                        .isInstanceOfSatisfying(
                                AbortedException.class,
                                abort -> assertThat(abort.reason()).isEqualTo(AbortReason.UNAVAILABLE));
                assertThatThrownBy(committer::commit).isInstanceOf(InDoubtException.class);
            }
        }

        private Transaction cutOff(Transaction transaction) throws SQLException {
            Databases.plainSql(
                    server.url(),
                    terminate(((JdbcTransaction) transaction).session().id()));
            return transaction;
        }

        @Test
        void aPasswordIsNeitherInTheAddressNorInTheErrorThatRefusesIt() {
            assertThat(target.address()).doesNotContain(server.password());
            assertThatThrownBy(() -> Databases.at(server.url() + "-wrong"))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContaining(JdbcUrl.PASSWORD_VARIABLE)
                    .hasMessageNotContaining(server.password());
        }
    }

    @Nested
    class OnPostgreSql extends AnyServer {
        @Override
        void assertPassesAt(Isolation isolation) {
            if (isolation == SERIALIZABLE) {
                assertPassesWithout("insert-if-absent", isolation);
                FindingsTest.assertStillShows("postgresql-do-nothing", new Overrides(target, null, null));
            } else {
                super.assertPassesAt(isolation);
            }
        }

        @Test
        void anOldTransactionStillCommitsAWriteSkew() {
            Scenario finding = ScenarioReader.read(Path.of("..", "docs", "findings", "postgresql-old-skew.scenario"));
            try (Scheduler scheduler = new Scheduler(RunConfig.of(target, SERIALIZABLE, null))) {
                assertThat(scheduler.run(finding).violation().kind()).isEqualTo(Anomaly.WRITE_SKEW);
            }
        }

        @Test
        void keyReuseExcusesNoCommitAtASerializableLevel() {
            try (Target database = Databases.at(server.url())) {
                Scenario finding =
                        ScenarioReader.read(Path.of("..", "docs", "findings", "postgresql-key-reuse.scenario"));
                Scenario skew = Fixtures.scenario(Databases.TWO_ROWS + """
                        T1 get 1; T2 get 2; T3 insert 3 a=3; T3 commit; T4 delete 3; T4 commit
                        T1 update 2 a=20; T2 update 1 a=10; T2 insert 3 a=30; T1 commit; T2 commit""");
                try (Scheduler serializable = new Scheduler(RunConfig.of(database, Isolation.SERIALIZABLE, null));
                        Scheduler snapshots =
                                new Scheduler(RunConfig.of(database, Isolation.REPEATABLE_READ, Level.SERIALIZABLE))) {
                    assertThat(serializable.run(finding).violation().kind()).isEqualTo(Anomaly.KEY_REUSE);
                    assertThat(snapshots.run(skew).violation().kind()).isEqualTo(Anomaly.WRITE_SKEW);
                }
            }
        }

        /** Its manual says that the second read would find the table empty. */
        @Test
        void aTransactionThatDdlHasOvertakenIsRolledBack() {
            Trial trial = run(
                    RunConfig.of(target, SERIALIZABLE, null),
                    "table t (a int); table u (a int); T0 insert u 1; T0 commit; T1 get 1; T2 truncate u; T2 commit; T1 scan u");

            assertThat(replies(trial)).last().isEqualTo("aborted conflict");
            assertThat(trial.verdict()).isInstanceOf(Verdict.Valid.class);
        }

        @Override
        Server start() throws IOException, InterruptedException {
            return Server.postgreSql();
        }

        @Override
        String terminate(long session) {
            return "SELECT pg_terminate_backend(" + session + ", 60000)";
        }

        @Test
        void theTableIsAsPublished() {
            assertThat(anomalies(target, READ_UNCOMMITTED)).isEqualTo(LAST_FIVE);
            assertThat(anomalies(target, READ_COMMITTED)).isEqualTo(LAST_FIVE);
            assertThat(anomalies(target, REPEATABLE_READ)).isEqualTo("G2-item G2");
            assertThat(anomalies(target, SERIALIZABLE)).isEmpty();
        }
    }

    abstract static class AnyInnoDb extends AnyServer {
        @Test
        void longTextsAreSortedByAllTheirCharacters() {
            Trial trial = Fixtures.run(RunConfig.of(target, READ_COMMITTED, null), """
                    table t (a int, b int, c text unique)
                    T1 insert 1 c="x"*766+"b"; T1 insert 2 c="x"*766+"a"; T1 insert 3 c="x"*766+"c"; T1 commit
                    T2 lookup c="x".."y" descending limit 20""");

            assertThat(trial.verdict()).isInstanceOf(Verdict.Valid.class);
        }

        /** At repeatable read, a transaction may not see its own write. That is among the findings, and nothing else may be. */
        @Override
        void assertPassesAt(Isolation isolation) {
            if (isolation == SERIALIZABLE) {
                assertPassesWithout("savepoints", isolation);
                return;
            } else if (isolation != REPEATABLE_READ) {
                super.assertPassesAt(isolation);
                return;
            }
            Hunt.Plan keepGoing = new Hunt.Plan(1, CASES, null, Shard.WHOLE, 1, true, true);
            Hunt.Summary summary = new Hunt(RunConfig.of(target, isolation, null), keepGoing, () -> false).run();

            assertThat(summary.counters().cases()).isEqualTo(CASES);
            assertThat(summary.failures())
                    .map(failure -> failure.trial().violation().kind())
                    .isSubsetOf(Anomaly.INTERNAL);
        }

        @ParameterizedTest
        @ValueSource(strings = {"mysql-half-an-update", "mysql-reread-changes"})
        void whatTheManualAdmitsPassesOnlyByItsQuirk(String name) {
            Scenario scenario = ScenarioReader.read(Path.of("..", "docs", "findings", name + ScenarioReader.SUFFIX));
            RunConfig config = new Overrides(target, null, null).configFor(scenario, Databases.TARGETS);
            try (Scheduler lenient = new Scheduler(config);
                    Scheduler strict = new Scheduler(config.withQuirks(Set.of()))) {
                assertThat(lenient.run(scenario).excusedBy()).containsExactly(Quirk.CURRENT_READS);
                assertThat(strict.run(scenario).violation()).isNotNull();
            }
        }

        @Test
        void theTableIsAsPublished() {
            assertThat(anomalies(target, READ_UNCOMMITTED)).isEqualTo("G1a G1b G1c OTV " + LAST_FIVE);
            assertThat(anomalies(target, READ_COMMITTED)).isEqualTo(LAST_FIVE);
            assertThat(anomalies(target, SERIALIZABLE)).isEmpty();
        }

        @Test
        void aUrlThatCountsOnlyChangedRowsIsRefusedAndOneWithoutAutocommitWorks() {
            assertThatThrownBy(() -> Databases.at(server.url() + "&useAffectedRows=true"))
                    .isInstanceOf(BadInputException.class)
                    .hasMessageContaining("useAffectedRows");
            try (Target manual = Databases.at(server.url() + "&autocommit=false")) {
                assertThat(anomalies(manual, READ_COMMITTED)).isEqualTo(LAST_FIVE);
            }
        }
    }

    @Nested
    @EnabledIf(value = "dev.txcheck.jdbc.Server#hasMySql", disabledReason = "needs MySQL; see .ci/install-databases")
    class OnMySql extends AnyInnoDb {
        @Override
        Server start() throws IOException, InterruptedException {
            return Server.mySql();
        }

        /** Its dialect knows a session by its thread. */
        @Override
        String terminate(long session) throws SQLException {
            String connection = "SELECT processlist_id FROM performance_schema.threads WHERE thread_id = " + session;
            return "KILL CONNECTION "
                    + Databases.plainSql(server.url(), connection).get(0);
        }

        @ParameterizedTest
        @ValueSource(strings = {"mysql-savepoint-frees-locks", "mysql-unique-lookup"})
        void aFindingStillShows(String name) {
            FindingsTest.assertStillShows(name, new Overrides(target, null, null));
        }

        @Test
        void repeatableReadIsAsPublished() {
            assertThat(target.name()).isEqualTo("mysql");
            assertThat(anomalies(target, REPEATABLE_READ)).isEqualTo(LAST_FIVE);
        }
    }

    @Nested
    class OnMariaDb extends AnyInnoDb {
        @Override
        Server start() throws IOException, InterruptedException {
            return Server.mariaDb();
        }

        @Override
        String terminate(long session) {
            return "KILL CONNECTION " + session;
        }

        @Test
        void repeatableReadAndItsPromiseFollowTheServersSetting() {
            String setting = server.url() + "&sessionVariables=innodb_snapshot_isolation=";
            try (Target off = Databases.at(setting + "OFF");
                    Target on = Databases.at(setting + "ON")) {
                assertThat(off.promises()).containsEntry(REPEATABLE_READ, Level.STRONG_ITEM_CUT_ISOLATION);
                assertThat(anomalies(off, REPEATABLE_READ)).isEqualTo(LAST_FIVE);
                assertThat(on.promises()).containsEntry(REPEATABLE_READ, Level.STRONG_SNAPSHOT_ISOLATION);
                assertThat(anomalies(on, REPEATABLE_READ)).isEqualTo("G2-item G2");
                FindingsTest.assertStillShows("mariadb-own-write-unseen", new Overrides(off, null, null));
                FindingsTest.assertStillShows("mariadb-update-through-index", new Overrides(on, null, null));
            }
        }
    }
}
