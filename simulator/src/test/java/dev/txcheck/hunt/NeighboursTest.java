package dev.txcheck.hunt;

import static org.assertj.core.api.Assertions.assertThat;

import dev.txcheck.contract.Isolation;
import dev.txcheck.scheduler.RunConfig;
import dev.txcheck.scheduler.Trial;
import dev.txcheck.testing.Fixtures;
import dev.txcheck.testing.ToyTarget;
import dev.txcheck.testing.ToyTarget.Flaw;
import java.util.Iterator;
import java.util.List;
import org.junit.jupiter.api.Test;

class NeighboursTest {
    private final Trial passed = trialOf(Flaw.NONE);
    private final Trial aborted = trialOf(Flaw.ABORTS_EVERYTHING);

    private static Trial trialOf(Flaw flaw) {
        return Fixtures.run(
                RunConfig.of(new ToyTarget(flaw), Isolation.SERIALIZABLE, null),
                "T1 insert 1 a=1; T1 commit; T2 update 1 a=2; T2 commit");
    }

    @Test
    void anAbortThatNeedsAnotherCaseIsNoFinding() {
        assertThat(new Neighbours(true).run(() -> aborted, () -> passed)).isSameAs(passed);
    }

    @Test
    void anAbortThatRecursAloneNowAndThenIsOne() {
        Iterator<Trial> alone = List.of(passed, aborted, passed).iterator();

        assertThat(new Neighbours(true).run(() -> aborted, alone::next)).isSameAs(aborted);
    }

    @Test
    void noOtherFailureGetsASecondChance() {
        Trial lost = trialOf(Flaw.DROPS_UPDATES);

        assertThat(new Neighbours(true).run(() -> lost, () -> passed)).isSameAs(lost);
        assertThat(new Neighbours(false).run(() -> aborted, () -> passed)).isSameAs(aborted);
    }
}
