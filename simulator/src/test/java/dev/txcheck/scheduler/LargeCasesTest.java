package dev.txcheck.scheduler;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.txcheck.contract.Capability;
import dev.txcheck.contract.Engine;
import dev.txcheck.contract.Isolation;
import dev.txcheck.contract.Level;
import dev.txcheck.contract.Limits;
import dev.txcheck.contract.Row;
import dev.txcheck.contract.Setup;
import dev.txcheck.contract.StepMachine;
import dev.txcheck.contract.Steps;
import dev.txcheck.contract.Target;
import dev.txcheck.contract.Transaction;
import dev.txcheck.generator.Generator;
import dev.txcheck.hunt.Counterexample;
import dev.txcheck.hunt.Hunt;
import dev.txcheck.input.BadInputException;
import dev.txcheck.scenario.Action;
import dev.txcheck.scenario.Scenario;
import dev.txcheck.scenario.ScenarioWriter;
import dev.txcheck.serial.Statement;
import dev.txcheck.shrinker.LongTransactions;
import dev.txcheck.testing.Fixtures;
import dev.txcheck.verdict.Verdict;
import java.io.IOException;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Proxy;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LargeCasesTest {
    private static final RunConfig MVCC = Fixtures.config("mvcc", Isolation.SERIALIZABLE);

    /** Says which calls on a store's transactions are dropped. */
    private interface Flaw {
        boolean drops(String method, Object[] arguments);
    }

    private record Flawed(Supplier<Flaw> flaws, Limits limits) implements Target {
        @Override
        public String name() {
            return "flawed";
        }

        @Override
        public Map<Isolation, Level> promises() {
            return MVCC.target().promises();
        }

        @Override
        public Set<Capability> capabilities() {
            return Set.of(Capability.STEPS, Capability.SCAN, Capability.TEXT);
        }

        @Override
        public Engine open(Setup setup) throws IOException {
            Steps real = (Steps) MVCC.target().open(setup);
            Flaw flaw = flaws.get();
            IdentityHashMap<Transaction, Transaction> wrapped = new IdentityHashMap<>();
            return new Steps() {
                @Override
                public Transaction begin(Isolation isolation) {
                    Transaction inner = real.begin(isolation);
                    Transaction outer = (Transaction) Proxy.newProxyInstance(
                            Transaction.class.getClassLoader(),
                            new Class<?>[] {Transaction.class},
                            (proxy, method, arguments) -> {
                                try {
                                    return flaw.drops(method.getName(), arguments)
                                            ? null
                                            : method.invoke(inner, arguments);
                                } catch (InvocationTargetException e) {
                                    throw e.getCause();
                                }
                            });
                    wrapped.put(outer, inner);
                    return outer;
                }

                @Override
                public StepMachine startCommit(Transaction transaction) {
                    return real.startCommit(wrapped.get(transaction));
                }
            };
        }
    }

    private static RunConfig flawed(Supplier<Flaw> flaws) {
        return RunConfig.of(new Flawed(flaws, Limits.WIDEST), Isolation.SERIALIZABLE, null);
    }

    private static Flaw losingInsert(int number) {
        int[] inserts = {0};
        return (method, arguments) -> method.equals("insert") && ++inserts[0] == number;
    }

    @Test
    void repeatsLoadAndAgeAStore() {
        Trial trial = Fixtures.run(MVCC, """
                table t (p1..p70 int, a int, c text)
                T0 repeat 500 with key+=2 a+=1 c+=1: insert 1 a=10 c="f"
                T0 commit
                T1 get 999
                T2 repeat 100 with p70+=1 c+="y": update 999 p70=1 c="x"*20 | commit | gc
                T1 get 999
                T3 get 999
                T3 scan where key=1..99
                repeat 3: checkpoint | reopen
                """);

        assertThat(trial.verdict()).isInstanceOf(Verdict.Valid.class);
        assertThat(Fixtures.replies(trial))
                .containsExactly(
                        "ok",
                        "ok",
                        "a=509 c=\"f499\"",
                        "100 committed",
                        "a=509 c=\"f499\"",
                        "a=509 c=\"" + "x".repeat(20) + "y".repeat(99) + "\" p70=100",
                        "{1 a=10 c=\"f\"} ... {99 a=59 c=\"f49\"} (50 rows)",
                        "ok");
    }

    @Test
    void aRepeatMovesARangeOfKeys() {
        Trial trial = Fixtures.run(MVCC, "T1 insert 1; T1 insert 22; T1 repeat 3 with key+=10: scan where key=1..2");

        assertThat(Fixtures.replies(trial)).last().isEqualTo("{22}");
    }

    @Test
    void anUndecidedCaseIsRunWithEachLongTransactionAlone() {
        Scenario scenario = Fixtures.scenario(
                "T1 get 1; T2 get 2; T3 get 3; T3 commit; T4 repeat 9: get 4 | commit; T1 commit; T2 commit; T5 get 5");

        assertThat(LongTransactions.eachAlone(scenario))
                .map(each ->
                        each.actions().stream().map(Action::actor).distinct().toList())
                .containsExactly(List.of("T1", "T3", "T4", "T5"), List.of("T2", "T3", "T4", "T5"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '#',
            value = {
                "T1 repeat 5 with z+=1: insert 1 a=1 # changes no value",
                "repeat 5: insert 1 # start this line with its transaction",
                "T1 repeat 5: repeat 5: get 1 # cannot be repeated",
                "T1 repeat 100000: get 1 | commit # are limited to",
                "table t (p9..p2 int) # must count upward",
                "T1 get 1 | commit # unexpected '|'"
            })
    void badLineIsRefusedWithItsCause(String line, String cause) {
        assertThatThrownBy(() -> Fixtures.scenario(line))
                .isInstanceOf(BadInputException.class)
                .hasMessageContainingAll("test.scenario:1", cause);
    }

    @Test
    void faultThatNeedsManyRowsIsFoundAndItsSizeBisected() {
        RunConfig config = flawed(() -> losingInsert(200));

        Trial failure = new Hunt(config, Hunt.Plan.of(1, 5_000), () -> false)
                .run()
                .failures()
                .get(0)
                .trial();
        Trial shrunk = Counterexample.shrink(config, failure, () -> false).trial();

        assertThat(shrunk.scenario().actions()).hasSizeLessThan(12);
        assertThat(shrunk.history().attempts().stream()
                        .flatMap(attempt -> attempt.events().stream())
                        .filter(event -> event.statement() instanceof Statement.Insert))
                .hasSizeBetween(199, 200);
    }

    @Test
    void faultInTheBlockingCommitAloneIsFound() {
        RunConfig config = flawed(() -> (method, arguments) -> method.equals("commit"));

        assertThat(Fixtures.run(config, "T1 insert 1 a=1; T1 commit").violation())
                .isNotNull();
        assertThat(Fixtures.run(config, "T1 insert 1 a=1; T1 step; T1 commit").violation())
                .isNull();
    }

    @Test
    void faultAtTheEndOfAnIntegerWidthIsFoundUnlessTheTargetStopsShortOfIt() {
        Supplier<Flaw> flaws = () ->
                (method, arguments) -> method.equals("insert") && ((Row) arguments[1]).key() == Integer.MAX_VALUE + 1L;
        Limits narrow = Limits.WIDEST.withIntegers(0, Integer.MAX_VALUE);

        assertThat(new Hunt(flawed(flaws), Hunt.Plan.of(1, 5_000), () -> false)
                        .run()
                        .failures())
                .isNotEmpty();
        Generator generator = new Generator(
                RunConfig.of(new Flawed(flaws, narrow.withLongestText(20)), Isolation.SERIALIZABLE, null), false);
        for (int number = 0; number < 2_000; number++) {
            for (Statement statement : generator.generate(1, number).statements()) {
                if (statement instanceof Statement.Insert insert) {
                    assertThat(insert.row().key()).isBetween(0L, (long) Integer.MAX_VALUE);
                    assertThat(String.valueOf(insert.row().get("c"))).hasSizeLessThanOrEqualTo(20);
                }
            }
        }
    }

    @Test
    void largeCasesReadBackAsTheyWereWritten() {
        Generator generator = new Generator(Fixtures.config("occ", Isolation.SERIALIZABLE), true);
        for (int number = 100_000; number < 110_000; number++) {
            Scenario scenario = generator.generate(1, number);
            if (number % 10 != 0 && scenario.actions().stream().noneMatch(Action.Repeat.class::isInstance)) {
                continue;
            }
            String text = ScenarioWriter.write(scenario, "", line -> "");

            assertThat(ScenarioWriter.write(Fixtures.scenario(text), "", line -> ""))
                    .isEqualTo(text);
        }
    }
}
