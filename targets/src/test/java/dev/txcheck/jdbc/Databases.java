package dev.txcheck.jdbc;

import static org.assertj.core.api.Assertions.assertThat;

import dev.txcheck.anomalies.AnomalyTable;
import dev.txcheck.anomalies.Cell;
import dev.txcheck.contract.Isolation;
import dev.txcheck.contract.Target;
import dev.txcheck.disk.TemporaryDirectory;
import dev.txcheck.hunt.Counterexample;
import dev.txcheck.hunt.Hunt;
import dev.txcheck.scheduler.RunConfig;
import dev.txcheck.targets.Targets;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.sql.Connection;
import java.sql.DriverManager;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;

/** What the tests of embedded databases and of servers share. */
final class Databases {
    static final String TWO_ROWS = "T0 insert 1 a=1; T0 insert 2 a=2; T0 commit;";
    static final String DEADLOCK =
            TWO_ROWS + "T1 update 1 a=3; T2 update 2 a=4; T1 update 2 a=5; T2 update 1 a=6; T1 commit; T2 commit";

    static final Targets TARGETS = new Targets(Databases.class.getClassLoader());

    private Databases() {}

    static RunConfig config(String target, Isolation isolation) {
        return RunConfig.of(TARGETS.named(target), isolation, null);
    }

    static JdbcTarget at(String url) {
        return JdbcTarget.at(url, Dialects.BUILT_IN, Databases.class.getClassLoader());
    }

    static JdbcTarget without(String capability, String url) {
        return withDialect("without = " + capability, url);
    }

    static JdbcTarget withDialect(String lines, String url) {
        try (TemporaryDirectory directory = TemporaryDirectory.create()) {
            Path file = Files.writeString(directory.path().resolve("narrow.dialect"), lines);
            return JdbcTarget.at(url, Dialects.with(file), Databases.class.getClassLoader());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    static void assertPasses(Target target, Isolation isolation, int cases) {
        assertPasses(RunConfig.of(target, isolation, null), cases);
    }

    static void assertPasses(RunConfig config, int cases) {
        Hunt.Summary summary = new Hunt(config, Hunt.Plan.of(1, cases), () -> false).run();

        assertThat(summary.failures())
                .map(failure -> Counterexample.of(failure.trial()).text("case " + failure.caseNumber()))
                .isEmpty();
        assertThat(summary.counters().cases()).isEqualTo(cases);
    }

    /** The anomalies that occur, with a space between them. */
    static String anomalies(Target target, Isolation isolation) {
        List<Cell> row = AnomalyTable.row(RunConfig.of(target, isolation, null));
        assertThat(row).allMatch(Cell::decided);
        return row.stream()
                .filter(Cell::occurs)
                .map(cell -> cell.phenomenon().toString())
                .collect(Collectors.joining(" "));
    }

    /** Runs a statement without txcheck, and returns the first column of its rows. */
    static List<String> plainSql(String url, String sql) throws SQLException {
        List<String> values = new ArrayList<>();
        try (Connection connection = DriverManager.getConnection(url.replace("jdbc:mysql:", "jdbc:mariadb:"));
                Statement statement = connection.createStatement()) {
            if (statement.execute(sql)) {
                for (ResultSet rows = statement.getResultSet(); rows.next(); ) {
                    values.add(rows.getString(1));
                }
            }
        }
        return values;
    }
}
