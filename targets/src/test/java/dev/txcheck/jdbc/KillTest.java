package dev.txcheck.jdbc;

import static dev.txcheck.jdbc.Databases.TARGETS;
import static dev.txcheck.testing.Fixtures.replies;
import static dev.txcheck.testing.Fixtures.run;
import static org.assertj.core.api.Assertions.assertThat;

import dev.txcheck.contract.Isolation;
import dev.txcheck.contract.Target;
import dev.txcheck.generator.Generator;
import dev.txcheck.scenario.Action;
import dev.txcheck.scenario.Requirements;
import dev.txcheck.scenario.Scenario;
import dev.txcheck.scheduler.RunConfig;
import dev.txcheck.scheduler.Trial;
import dev.txcheck.targets.Targets;
import dev.txcheck.verdict.Anomaly;
import dev.txcheck.verdict.Verdict;
import org.junit.jupiter.api.Test;

class KillTest {

    /** H2 with a write delay far longer than a test, so that it acknowledges commits that it has not written. */
    private static final String LAZY_H2 = "jdbc:h2:{dir}/db;WRITE_DELAY=3600000;INIT=CHECKPOINT";

    @Test
    void aKillKeepsWhatWasAcknowledgedAndLeavesACommitUnderWayInDoubt() {
        try (Targets targets = new Targets(getClass().getClassLoader())) {
            Target sqlite = targets.killable(targets.named("sqlite"));
            Trial trial = run(
                    examOf(sqlite),
                    "T1 insert 1 a=1; T1 commit; T2 insert 2 a=2; kill; T3 scan; T3 insert 3 a=3; T3 insert 4 a=4;"
                            + "kill after=0; T3 commit; T4 scan");

            assertThat(replies(trial).get(4)).isEqualTo("{1 a=1}");
            assertThat(replies(trial).get(8)).isEqualTo("crashed");
            assertThat(replies(trial).get(9)).isIn("{1 a=1}", "{1 a=1} {3 a=3} {4 a=4}");
            assertThat(trial.verdict()).isInstanceOf(Verdict.Valid.class);
        }
    }

    /** Each new connection writes what is pending, and so the table is on disk and T1's row is not. */
    @Test
    void aCommitThatWasOnlyInMemoryIsReportedAsLost() {
        try (Targets targets = new Targets(getClass().getClassLoader())) {
            Target lazy = targets.killable(targets.namedOrAt(LAZY_H2));
            Trial trial = run(examOf(lazy), "T1 insert 1 a=1; T1 commit; kill");

            assertThat(trial.violation().kind()).isEqualTo(Anomaly.LOST_COMMIT);
        }
    }

    @Test
    void everyGeneratedCaseHasAKillAndNoOtherFault() {
        Target sqlite = TARGETS.killable(TARGETS.named("sqlite"));
        Generator generator = new Generator(examOf(sqlite), true);

        for (int number = 0; number < 500; number++) {
            Scenario scenario = generator.generate(1, number);

            Requirements.check(scenario, sqlite);
            assertThat(scenario.actions())
                    .filteredOn(line -> !line.belongsToTransaction())
                    .last()
                    .isInstanceOf(Action.Stop.class);
        }
    }

    private static RunConfig examOf(Target target) {
        return RunConfig.of(target, Isolation.SERIALIZABLE, null);
    }
}
