package dev.txcheck.generator;

import dev.txcheck.scenario.Action;
import dev.txcheck.serial.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The lines of one case so far. */
final class Script {
    private static final List<String> NAMES =
            IntStream.range(0, 32).mapToObj(number -> "T" + number).toList();

    /** Leaves room for one more episode in a scenario file. */
    private static final int MOST_TRANSACTIONS = 400;

    final List<Action> lines = new ArrayList<>(64);
    private int transactions;

    /** T0 sets the store up. */
    String newName() {
        int number = transactions++;
        return number < NAMES.size() ? NAMES.get(number) : "T" + number;
    }

    boolean isFull() {
        return transactions > MOST_TRANSACTIONS;
    }

    void send(String name, List<Action> statements) {
        statements.forEach(line -> lines.add(line.withActor(name)));
    }

    /** A transaction of its own, from its first statement to its commit, unless there are no statements. */
    void runWhole(List<Action> statements) {
        if (!statements.isEmpty()) {
            String name = newName();
            send(name, statements);
            lines.add(new Action.Finish(name));
        }
    }

    void runAlone(List<Statement> statements) {
        runWhole(statements.stream().map(Draft::lineOf).toList());
    }
}
