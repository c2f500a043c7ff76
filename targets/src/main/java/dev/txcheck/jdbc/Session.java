package dev.txcheck.jdbc;

import dev.txcheck.contract.Column;
import dev.txcheck.contract.Isolation;
import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Savepoint;
import java.sql.Types;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import org.jspecify.annotations.Nullable;

/**
 * One connection. Where the dialect allows, transactions are begun and ended by plain statements, so that what is run is
 * what {@link SqlScript} prints, and because DuckDB's driver loses track of its own after a failed commit.
 */
final class Session {
    static final long UNKNOWN = -1;
    private static final int MOST_PREPARED = 1024;

    interface Step {
        void run() throws SQLException;
    }

    /** How a transaction is begun. */
    enum Mode {
        READ_WRITE,
        READ_ONLY,
        AUTOCOMMIT
    }

    private final Connection connection;
    /** By text, from the one that was used longest ago. */
    private final Map<String, PreparedStatement> prepared = new LinkedHashMap<>(64, 0.75f, true);

    /** Those that the driver has set, by name. */
    private final Map<String, Savepoint> savepoints = new HashMap<>();

    private final Dialect dialect;
    private volatile @Nullable PreparedStatement running;
    private volatile long runningSince;
    private final AtomicLong finishedCalls = new AtomicLong();
    private boolean warm;
    private long id = UNKNOWN;
    private @Nullable Isolation isolation;
    private Mode mode = Mode.AUTOCOMMIT;

    Session(Dialect dialect, Connection connection) {
        this.connection = connection;
        this.dialect = dialect;
    }

    /** Readies a new connection. */
    void introduce(Database database) {
        tune(Setting.TUNING, database);
        String query = dialect.text(Setting.SESSION_ID);
        Sql.Answer answer = query.isEmpty() ? null : executeIfAllowed(query);
        if (answer != null && !answer.rows().isEmpty()) {
            id = idOf(answer.rows().get(0).get(0));
        }
    }

    static long idOf(@Nullable Object value) {
        if (value instanceof String text && text.matches("\\d{1,18}")) {
            return Long.parseLong(text);
        }
        return value instanceof Long number ? number : UNKNOWN;
    }

    void warmUp(Database database) {
        if (!warm) {
            warm = true;
            tune(Setting.TUNING_ONCE_WARM, database);
        }
    }

    /** Tuning may need a privilege, so it is left out if the database refuses it. */
    private void tune(Setting setting, Database database) {
        String statement = dialect.text(setting);
        if (!statement.isEmpty() && !database.hasSettingOfItsOwn(statement)) {
            executeIfAllowed(statement);
        }
    }

    Sql.@Nullable Answer executeIfAllowed(String statement) {
        try {
            return execute(Sql.of(statement));
        } catch (SQLException refused) {
            return null;
        }
    }

    /** The number by which the database knows this connection, or {@link #UNKNOWN}. */
    long id() {
        return id;
    }

    long finishedCalls() {
        return finishedCalls.get();
    }

    /** Whether a statement has been under way for this long, counted from no earlier than the given moment. */
    boolean hasRunFor(long nanos, long notBefore) {
        long now = System.nanoTime();
        return running != null && now - runningSince > nanos && now - notBefore > nanos;
    }

    void begin(Isolation wanted, Mode how) throws SQLException {
        if (wanted != isolation) {
            String statement = dialect.setIsolation(wanted);
            if (!statement.isEmpty()) {
                execute(Sql.of(statement));
            } else if (dialect.leavesTransactionsToDriver()) {
                connection.setTransactionIsolation(inJdbc(wanted));
            }
            isolation = wanted;
        }
        begin(how);
    }

    void begin(Mode how) throws SQLException {
        if (dialect.leavesTransactionsToDriver()) {
            if ((how == Mode.READ_ONLY) != (mode == Mode.READ_ONLY)) {
                connection.setReadOnly(how == Mode.READ_ONLY);
            }
            connection.setAutoCommit(how == Mode.AUTOCOMMIT);
        } else if (how != Mode.AUTOCOMMIT) {
            execute(Sql.of(dialect.begin(how == Mode.READ_ONLY)));
        }
        mode = how;
    }

    static int inJdbc(Isolation isolation) {
        return switch (isolation) {
            case READ_UNCOMMITTED -> Connection.TRANSACTION_READ_UNCOMMITTED;
            case READ_COMMITTED -> Connection.TRANSACTION_READ_COMMITTED;
            case REPEATABLE_READ -> Connection.TRANSACTION_REPEATABLE_READ;
            case SERIALIZABLE -> Connection.TRANSACTION_SERIALIZABLE;
            // JDBC has no constant for it, and this one is that of SQL Server's driver.
            case SNAPSHOT_ISOLATION -> 0x1000;
        };
    }

    void commit() throws SQLException {
        end(Sql.COMMIT, connection::commit);
    }

    void rollback() throws SQLException {
        end(Sql.ROLLBACK, connection::rollback);
    }

    private void end(Sql statement, Step call) throws SQLException {
        savepoints.clear();
        if (mode != Mode.AUTOCOMMIT && dialect.leavesTransactionsToDriver()) {
            call.run();
            finishedCalls.incrementAndGet();
        } else if (mode != Mode.AUTOCOMMIT) {
            execute(statement);
        }
    }

    /** Takes one of the three settings for savepoints. */
    void savepoint(Setting verb, String name) throws SQLException {
        if (!dialect.text(Setting.SET_SAVEPOINT).isEmpty()) {
            if (!dialect.text(verb).isEmpty()) {
                execute(Sql.of(dialect.text(verb).replace("{name}", name)));
            }
        } else if (verb == Setting.SET_SAVEPOINT) {
            savepoints.put(name, connection.setSavepoint());
        } else if (verb == Setting.ROLLBACK_TO_SAVEPOINT) {
            connection.rollback(savepoints.get(name));
            finishedCalls.incrementAndGet();
        } else {
            connection.releaseSavepoint(savepoints.remove(name));
        }
    }

    Sql.Answer execute(Sql sql) throws SQLException {
        PreparedStatement statement = statementFor(sql);
        runningSince = System.nanoTime();
        running = statement;
        try {
            bind(sql.parameters(), statement);
            if (statement.execute()) {
                return rowsOf(statement.getResultSet());
            }
            return sql.generatesKey()
                    ? rowsOf(statement.getGeneratedKeys())
                    : new Sql.Answer(List.of(), statement.getUpdateCount());
        } catch (SQLException e) {
            // Some drivers close a statement that fails.
            forget(sql.text());
            throw e;
        } finally {
            running = null;
            // DuckDB 1.3 makes a table without columns if a prepared CREATE TABLE is run a second time.
            if (sql.text().startsWith("CREATE")) {
                forget(sql.text());
            }
            finishedCalls.incrementAndGet();
        }
    }

    private PreparedStatement statementFor(Sql sql) throws SQLException {
        PreparedStatement statement = prepared.get(sql.text());
        if (statement == null) {
            if (prepared.size() == MOST_PREPARED) {
                forget(prepared.keySet().iterator().next());
            }
            statement = prepare(sql);
            prepared.put(sql.text(), statement);
        }
        return statement;
    }

    private PreparedStatement prepare(Sql sql) throws SQLException {
        PreparedStatement statement = sql.generatesKey()
                ? connection.prepareStatement(sql.text(), PreparedStatement.RETURN_GENERATED_KEYS)
                : connection.prepareStatement(sql.text());
        int seconds = dialect.number(Setting.STATEMENT_TIMEOUT_SECONDS);
        if (seconds > 0) {
            // Where the driver has no such timer, only the database's own apply.
            quietly(() -> statement.setQueryTimeout(seconds));
        }
        return statement;
    }

    /** Closes the statements on a table that are kept prepared, if any are. */
    void forgetStatementsOn(String table) {
        prepared.keySet().stream().filter(sql -> sql.contains(table)).toList().forEach(this::forget);
    }

    private void forget(String sql) {
        PreparedStatement statement = prepared.remove(sql);
        if (statement != null) {
            quietly(statement::close);
        }
    }

    private static void bind(List<Sql.Parameter> parameters, PreparedStatement statement) throws SQLException {
        for (int number = 1; number <= parameters.size(); number++) {
            Sql.Parameter parameter = parameters.get(number - 1);
            if (parameter.value() instanceof Long integer) {
                statement.setLong(number, integer);
            } else if (parameter.value() instanceof String text) {
                statement.setString(number, text);
            } else {
                statement.setNull(number, parameter.type() == Column.Type.TEXT ? Types.VARCHAR : Types.BIGINT);
            }
        }
    }

    private static Sql.Answer rowsOf(ResultSet result) throws SQLException {
        List<List<@Nullable Object>> rows = new ArrayList<>();
        try (result) {
            int width = 0;
            while (result.next()) {
                width = width > 0 ? width : result.getMetaData().getColumnCount();
                List<@Nullable Object> row = new ArrayList<>(width);
                for (int column = 1; column <= width; column++) {
                    Object value = result.getObject(column);
                    row.add(value instanceof Number number ? number.longValue() : value == null ? null : "" + value);
                }
                rows.add(row);
            }
        }
        return new Sql.Answer(rows, rows.size());
    }

    /** Ends the connection, and with it any transaction. Never fails, and may be called during a statement. */
    void close() {
        PreparedStatement statement = running;
        // A driver lets a connection be closed only once its statement has returned.
        if (statement != null) {
            quietly(statement::cancel);
            quietly(() -> connection.abort(Runnable::run));
        }
        // Some drivers refuse to close in a transaction, and others commit it.
        quietly(() -> {
            if (!connection.getAutoCommit()) {
                connection.rollback();
            }
        });
        quietly(connection::close);
        finishedCalls.incrementAndGet();
    }

    static void quietly(Step step) {
        try {
            step.run();
        } catch (SQLException e) {
            // What is being given up is broken already, and no more can be done for it.
        }
    }
}
