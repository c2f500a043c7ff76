package dev.txcheck.scenario;

import dev.txcheck.contract.Isolation;
import dev.txcheck.contract.Predicate;
import dev.txcheck.contract.Values;
import dev.txcheck.disk.Fault;
import dev.txcheck.disk.FaultModel;
import dev.txcheck.serial.Statement;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One line of a scenario. A line that makes no sense when its turn comes is skipped, so any subset of lines runs. */
public sealed interface Action {
    String CHECKPOINT = "checkpoint";
    String COLLECTOR = "gc";
    String DISK = "disk";

    /** A transaction's name, {@link #CHECKPOINT}, {@link #COLLECTOR} or {@link #DISK}. */
    String actor();

    default boolean belongsToTransaction() {
        return actor().charAt(0) == 'T';
    }

    /** Whether it is a line of a transaction that neither begins nor ends it. */
    default boolean isStatement() {
        return this instanceof Savepoint || (this instanceof Execute && !endsTransaction());
    }

    default boolean endsTransaction() {
        return belongsToTransaction()
                && (this instanceof Finish
                        || this instanceof Rollback
                        || (this instanceof Execute execute && execute.mode() == Mode.AUTOCOMMIT));
    }

    /** Whether the line makes a fault of this kind strike, now or later. */
    default boolean isFault(Fault.Kind kind) {
        return (this instanceof Stop stop && stop.fault().kind() == kind)
                || (this instanceof Arm arm && arm.fault().kind() == kind)
                || (this instanceof Repeat && parts().stream().anyMatch(part -> part.isFault(kind)));
    }

    default boolean isAllowedBy(FaultModel model) {
        if (this instanceof Arm arm) {
            return model.allows(arm.fault());
        } else if (this instanceof Stop stop) {
            return model.allows(stop.fault());
        } else if (this instanceof Repeat) {
            return parts().stream().allMatch(part -> part.isAllowedBy(model));
        }
        return !(this instanceof Rot) || model.has(FaultModel.Hazard.ROT);
    }

    /** The same line of a transaction, for another transaction. Any other line stays as it is. */
    default Action withActor(String other) {
        if (!belongsToTransaction()) {
            return this;
        } else if (this instanceof Execute execute) {
            return new Execute(other, execute.statement(), execute.mode());
        } else if (this instanceof Savepoint savepoint) {
            return new Savepoint(other, savepoint.verb(), savepoint.name());
        } else if (this instanceof Step step) {
            return new Step(other, step.count(), step.until());
        } else if (this instanceof Repeat repeat) {
            return repeat.withBody(
                    repeat.body().stream().map(line -> line.withActor(other)).toList());
        } else if (this instanceof Begin begin) {
            return new Begin(other, begin.isolation(), begin.readOnly());
        }
        return this instanceof Rollback ? new Rollback(other) : new Finish(other);
    }

    /** The line itself, or those that it repeats. */
    default List<Action> parts() {
        return this instanceof Repeat repeat ? repeat.body() : List.of(this);
    }

    /** Without an isolation, the transaction has the scenario's. */
    record Begin(String actor, @Nullable Isolation isolation, boolean readOnly) implements Action {
        public Begin(String actor) {
            this(actor, null, false);
        }
    }

    /** How a statement is sent. */
    enum Mode {
        PLAIN,
        /** If it fails, only the statement is undone. */
        TRY,
        /** It is a whole transaction. */
        AUTOCOMMIT
    }

    record Execute(String actor, Statement statement, Mode mode) implements Action {
        public Execute(String actor, Statement statement) {
            this(actor, statement, Mode.PLAIN);
        }

        public Execute withStatement(Statement other) {
            return new Execute(actor, other, mode);
        }
    }

    record Savepoint(String actor, Verb verb, String name) implements Action {
        public enum Verb {
            SET,
            ROLL_BACK,
            RELEASE
        }
    }

    record Rollback(String actor) implements Action {}

    /** Runs the actor's commit, checkpoint or collection to its end, waiting wherever it has to. */
    record Finish(String actor) implements Action {}

    /**
     * Takes some steps of the actor's commit, checkpoint or collection, and fewer if it blocks or ends.
     *
     * @param until if given, the count is ignored, and it stops when this action comes next
     */
    record Step(String actor, int count, @Nullable String until) implements Action {}

    record AbortCheckpoint() implements Action {
        @Override
        public String actor() {
            return CHECKPOINT;
        }
    }

    /**
     * Performs some lines many times. If they only make statements, those belong to the transaction that the line
     * names. If they also begin or end it, each round has transactions of its own: T1.1, T1.2 and so on.
     */
    record Repeat(int times, Stride stride, List<Action> body) implements Action {
        /** Drops the columns of the stride that no statement gives a value to add to. */
        public Repeat {
            Values used = Values.NONE;
            for (Action line : body) {
                Values first = line instanceof Execute execute
                        ? execute.statement().footprint().constants()
                        : Values.NONE;
                Values second = stride.applyTo(first, 1);
                for (int i = 0; i < first.size(); i++) {
                    if (!Objects.equals(first.value(i), second.value(i))) {
                        used = used.with(first.column(i), stride.columns().get(first.column(i)));
                    }
                }
            }
            stride = new Stride(stride.key(), used);
        }

        @Override
        public String actor() {
            for (Action line : body) {
                if (line.belongsToTransaction()) {
                    return line.actor();
                }
            }
            return body.get(0).actor();
        }

        /** Whether it is a run of statements in one transaction, and nothing else. */
        public boolean onlyStatements() {
            return body.stream().allMatch(Action::isStatement);
        }

        public boolean hasOwnTransactions() {
            return body.stream().anyMatch(line -> line.belongsToTransaction() && !line.isStatement());
        }

        /** The lines of one round. The first is round 0. */
        public List<Action> round(int number) {
            List<Action> lines = new ArrayList<>(body.size());
            for (Action line : body) {
                lines.add(
                        line instanceof Execute execute
                                ? execute.withStatement(stride.applyTo(execute.statement(), number))
                                : line);
            }
            return lines;
        }

        public Repeat withBody(List<Action> other) {
            return new Repeat(times, stride, other);
        }
    }

    /**
     * How each round of a {@link Repeat} differs from the one before.
     *
     * @param key what is added to each key that a statement names, and to both ends of a range of keys
     * @param columns what is added to the values that are written. An integer added to a text counts up at its end
     */
    record Stride(long key, Values columns) {
        public static final Stride NONE = new Stride(0, Values.NONE);

        public Statement applyTo(Statement statement, int rounds) {
            return statement.rewritten(new Statement.Rewrite() {
                @Override
                public long key(long first) {
                    return first + rounds * key;
                }

                @Override
                public Predicate rows(Predicate first) {
                    return first instanceof Predicate.Keys range && !range.equals(Predicate.ALL)
                            ? new Predicate.Keys(key(range.low()), key(range.high()))
                            : first;
                }

                @Override
                public Values constants(Values constants) {
                    return applyTo(constants, rounds);
                }
            });
        }

        public Values applyTo(Values first, int rounds) {
            return first.withEach(i -> {
                Object value = first.value(i);
                Object step = columns.get(first.column(i));
                if (step instanceof Long amount && value instanceof Long number) {
                    return number + rounds * amount;
                } else if (step instanceof Long amount && value instanceof String text) {
                    return rounds == 0 ? text : text + rounds * amount;
                }
                return step instanceof String tail && value instanceof String text ? text + tail.repeat(rounds) : value;
            });
        }
    }

    sealed interface OnDisk extends Action {
        @Override
        default String actor() {
            return DISK;
        }
    }

    /** Crashes or kills the process now. The store is then recovered and audited. */
    record Stop(Fault fault) implements OnDisk {}

    /** Makes a fault strike after so many more disk operations, whoever makes them. */
    record Arm(Fault fault, int after) implements OnDisk {}

    /** Runs everything that is open to its end, closes the store, and opens and audits it. */
    record Reopen() implements OnDisk {}

    /** Damages a copy of the disk and tries to open it. The store itself goes on unharmed. */
    record Rot(long seed) implements OnDisk {}
}
