package dev.txcheck.exact;

import dev.txcheck.history.Attempt;
import dev.txcheck.history.Event;
import dev.txcheck.history.History;
import dev.txcheck.serial.Footprint;
import dev.txcheck.serial.Reply;
import dev.txcheck.serial.Statement;
import dev.txcheck.verdict.Anomaly;
import dev.txcheck.verdict.Violation;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/** The promise {@link dev.txcheck.contract.Capability#FRESH_SURROGATE_KEYS}. */
public final class SurrogateKeys {
    private record Key(String table, long key) {}

    private record Insert(Attempt attempt, Event event) {
        boolean leftItsRow() {
            long key = ((Reply.Key) event.reply()).key();
            return attempt.fate() == Attempt.Fate.COMMITTED
                    && attempt.events().stream()
                            .dropWhile(earlier -> !earlier.equals(event))
                            .filter(later -> later.wrote()
                                    && later.statement()
                                            .table()
                                            .equals(event.statement().table()))
                            .map(Event::footprint)
                            .noneMatch(later -> later.kind() == Footprint.Kind.CLEAR
                                    || (later.kind() == Footprint.Kind.DELETE && later.reaches(key)));
        }
    }

    private SurrogateKeys() {}

    /**
     * The first key that was given out twice.
     *
     * @param durable whether every commit survives a crash, and its keys with it
     */
    public static Optional<Violation> check(History history, boolean durable) {
        Map<Key, List<Insert>> given = new HashMap<>(0);
        Map<String, List<Attempt>> creators = creators(history);
        for (Attempt attempt : history.attempts()) {
            for (Event event : attempt.events()) {
                if (!(event.reply() instanceof Reply.Key reply)) {
                    continue;
                }
                String table = event.statement().table();
                List<Insert> earlier = given.computeIfAbsent(new Key(table, reply.key()), key -> new ArrayList<>(1));
                for (Insert first : earlier) {
                    if (!isCopyOf(first, attempt, event)
                            && isSameTable(first.attempt(), attempt, creators.getOrDefault(table, List.of()))
                            && isRemembered(first, attempt, history, durable)) {
                        return Optional.of(Violation.of(
                                Anomaly.REISSUED_KEY,
                                List.of(first.event().cite(first.attempt().name()), event.cite(attempt.name())),
                                Map.of()));
                    }
                }
                earlier.add(new Insert(attempt, event));
            }
        }
        return Optional.empty();
    }

    /** A part of a transaction repeats the writes that came before it. */
    private static boolean isCopyOf(Insert first, Attempt attempt, Event event) {
        return !first.attempt().isSameAs(attempt)
                && first.attempt().name().equals(attempt.name())
                && first.event().equals(event);
    }

    /** A store that is opened again need know only the keys of committed rows. */
    private static boolean isRemembered(Insert first, Attempt second, History history, boolean durable) {
        return (durable && first.leftItsRow())
                || history.audits().stream()
                        .noneMatch(audit -> first.attempt().began() < audit.time() && audit.time() < second.began());
    }

    /** The transactions that create a table, by its name. */
    private static Map<String, List<Attempt>> creators(History history) {
        Map<String, List<Attempt>> creators = new HashMap<>(0);
        for (Attempt attempt : history.attempts()) {
            for (Event event : attempt.events()) {
                if (event.statement() instanceof Statement.CreateTable create) {
                    creators.computeIfAbsent(create.table(), name -> new ArrayList<>())
                            .add(attempt);
                }
            }
        }
        return creators;
    }

    /** A new table of the same name starts afresh. */
    private static boolean isSameTable(Attempt first, Attempt second, List<Attempt> creators) {
        long from = Math.min(first.began(), second.began());
        long until = Math.max(first.ended(), second.ended());
        for (Attempt creator : creators) {
            if (creator.began() <= until && from <= creator.ended()) {
                return false;
            }
        }
        return true;
    }
}
