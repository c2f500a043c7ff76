package dev.txcheck.generator;

import dev.txcheck.contract.Capability;
import dev.txcheck.contract.Predicate;
import dev.txcheck.contract.Table;
import dev.txcheck.contract.Values;
import dev.txcheck.generator.Draft.Access;
import dev.txcheck.generator.Draft.ExpectedTable;
import dev.txcheck.generator.Draft.Kind;
import dev.txcheck.serial.Statement;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The transactions of one episode: its mix of statements, and how its transactions get in each other's way. */
final class TransactionMix {
    private static final List<Kind> KINDS = List.of(Kind.values());

    private static final List<Kind> SEARCHES = List.of(Kind.SCAN, Kind.LOOKUP, Kind.LOOKUP, Kind.ORDERED_SCAN);
    private static final int CHEAP_SCAN_ROWS = 150;
    private static final int PERCENT_WITH_ONE_KIND_OF_READ = 25;

    private record Cell(int table, long key) {}

    private final Dice dice;
    private final Set<Capability> capabilities;
    private final Tables tables;
    private final @Nullable Filler filler;

    private final int episode;
    private final Data data;
    // Each holds a kind as many times as its weight.
    private final List<Kind> reads = new ArrayList<>(16);
    private final List<Kind> writes = new ArrayList<>(16);
    private final List<ExpectedTable> committed;
    /** What earlier episodes left under their keys. */
    private final Map<Cell, @Nullable Values> leftBehind;

    private final int percentRead;
    private final int percentPure;
    private final int percentSameKey;
    private final int percentOpposite;
    private final int percentShortRival;
    private final int percentReread;
    private final int percentOtherTable;
    private final Workload workload;
    private int lastPosition;

    /** For a case's first episode there is no previous one. */
    TransactionMix(
            Dice dice,
            Set<Capability> capabilities,
            Tables tables,
            @Nullable Filler filler,
            boolean onDisk,
            Workload workload,
            @Nullable TransactionMix previous) {
        this.workload = workload;
        this.dice = dice;
        this.capabilities = capabilities;
        this.tables = tables;
        this.filler = filler;

        this.episode = previous == null ? 0 : previous.episode + 1;
        this.data = new Data(dice, tables, filler, workload, episode, previous == null ? null : previous.data, onDisk);
        boolean mixed = isMixed();
        this.percentRead = !mixed ? 0 : onDisk ? dice.oneOf(0, 20, 40) : dice.oneOf(10, 40, 50, 60);
        this.percentPure = dice.oneOf(0, 0, 50, 100);
        this.percentSameKey = mixed ? dice.oneOf(0, 0, 20, 50) : 0;
        this.percentOpposite = mixed ? dice.oneOf(0, 70, 100, 100) : 0;
        this.percentShortRival = dice.oneOf(0, 0, 40, 100);
        this.percentReread = dice.oneOf(0, 0, 60);
        this.percentOtherTable = dice.oneOf(0, 0, 50);
        this.lastPosition = data.drawPosition();
        this.committed = previous == null ? new ArrayList<>(4) : previous.committed;
        this.leftBehind = previous == null ? new HashMap<>(0) : previous.leftBehindAtItsEnd();
        for (int i = committed.size(); i < tables.all().size(); i++) {
            committed.add(
                    new ExpectedTable(tables.all().get(i), i < tables.initial().size()));
        }
        expectRows();
        drawMix();
    }

    private Map<Cell, @Nullable Values> leftBehindAtItsEnd() {
        for (int table = 0; table < committed.size(); table++) {
            for (int position = 0; position < data.keyCount(); position++) {
                leftBehind.put(new Cell(table, data.key(position)), committed.get(table).rows[position]);
            }
        }
        return leftBehind;
    }

    private void expectRows() {
        for (int table = 0; table < committed.size(); table++) {
            @Nullable Values[] rows = new Values[data.keyCount()];
            for (int position = 0; position < rows.length && (episode > 0 || filler != null); position++) {
                long key = data.key(position);
                rows[position] = leftBehind.getOrDefault(
                        new Cell(table, key), table == 0 && filler != null ? filler.rowAt(key) : null);
            }
            committed.get(table).rows = rows;
        }
    }

    Workload workload() {
        return workload;
    }

    private boolean isMixed() {
        return workload == Workload.MIXED || workload == Workload.STRADDLES;
    }

    boolean offers(Capability capability) {
        return capabilities.contains(capability);
    }

    boolean offers(Kind kind) {
        return kind.isOfferedBy(capabilities);
    }

    boolean standsOnFiller() {
        return filler != null;
    }

    int keyCount() {
        return data.keyCount();
    }

    int tableCount() {
        return tables.contested() ? committed.size() : tables.initial().size();
    }

    boolean contestsTables() {
        return tables.contested();
    }

    private void drawMix() {
        for (Kind kind : KINDS) {
            boolean favoured = tables.contested() && kind.isDdl() && kind.isOfferedBy(capabilities);
            int weight = favoured ? dice.oneOf(0, 2, 4) : kind.drawWeight(dice, capabilities);
            for (; weight > 0; weight--) {
                (kind.onlyReads() ? reads : writes).add(kind);
            }
        }
        if (dice.percent(PERCENT_WITH_ONE_KIND_OF_READ)) {
            // A read that the store fails to guard does no harm beside others of the same rows that it does guard.
            reads.clear();
            reads.add(anyKind(true));
        } else if (reads.isEmpty()) {
            reads.add(Kind.GET);
        }
        if (!isMixed()) {
            writes.clear();
        }
        writes.add(
                switch (workload) {
                    case MIXED, STRADDLES -> dice.percent(50) ? Kind.TOGGLE : Kind.UPDATE;
                    case INSERTS -> Kind.INSERT;
                    case UNIQUE_VALUES -> Kind.UPDATE;
                });
    }

    /** The inserts that fill the tables before anything else happens. */
    Draft setUp() {
        Draft draft = emptyDraft();
        int percentFull = switch (workload) {
            case MIXED -> dice.oneOf(0, 50, 70, 100, 100);
            case STRADDLES -> dice.oneOf(0, 50, 70, 100, 100);
            case INSERTS -> 0;
            case UNIQUE_VALUES -> 100;
        };
        for (int table = 0; table < tables.initial().size(); table++) {
            for (int position = 0; position < data.keyCount(); position++) {
                if (dice.percent(percentFull) && !draft.holds(table, position)) {
                    draft.addInitialRow(table, position);
                } else if (filler != null
                        && workload == Workload.STRADDLES
                        && draft.holds(table, position)
                        && dice.percent(35)) {
                    // Filler rows may leave no free key for a phantom.
                    draft.add(new Access(Kind.DELETE, table, position));
                }
            }
        }
        return draft;
    }

    /** A pure transaction only reads or only writes. */
    Draft transaction(int length) {
        Draft draft = emptyDraft();
        lastPosition = workload == Workload.UNIQUE_VALUES ? data.drawPosition() : lastPosition;
        int percent = !dice.percent(percentPure) ? percentRead : dice.percent(percentRead) ? 100 : 0;
        for (int i = 0; i < length; i++) {
            if (i > 0 && draft.accesses.get(i - 1).kind().onlyReads() && dice.percent(percentReread)) {
                draft.add(draft.accesses.get(i - 1));
                continue;
            }
            Kind kind = dice.pick(dice.percent(percent) ? reads : writes);
            int table = drawTable(committed.size());
            int position = positionFor(kind, table, draft);
            // A duplicate ends its transaction, which then tests nothing more.
            boolean duplicate = kind == Kind.INSERT && draft.holds(table, position);
            draft.add(new Access(duplicate && dice.percent(75) ? Kind.TOGGLE : kind, table, position));
        }
        return draft;
    }

    Draft oneWrite() {
        Draft draft = emptyDraft();
        put(draft, 0, data.drawPosition());
        return draft;
    }

    /** One statement, mostly a read, of any kind that the target has. */
    Draft oneAccess() {
        Draft draft = emptyDraft();
        int table = drawTable(committed.size());
        int position = data.drawPosition();
        if (dice.percent(70)) {
            draft.add(new Access(dice.percent(40) ? Kind.GET : anyKind(true), table, position));
        } else {
            writeInAnyWay(draft, table, position);
        }
        return draft;
    }

    /** Reads one key, and then writes one that is drawn anew, perhaps in another table. */
    Draft readThenWrite() {
        Draft draft = emptyDraft();
        int table = drawTable(tables.initial().size());
        draft.add(new Access(dice.percent(50) ? Kind.GET : dice.pick(reads), table, data.drawPosition()));
        put(draft, dice.percent(percentOtherTable) ? drawTable(tables.initial().size()) : table, data.drawPosition());
        return draft;
    }

    /**
     * A transaction on some of another's keys, forward or backward, that mostly writes what the other reads and reads
     * what it writes. Independent draws seldom conflict in both directions, and it takes that to make a cycle.
     */
    Draft rivalOf(Draft other) {
        Draft draft = emptyDraft();
        boolean backward = dice.percent(50);
        int length = dice.percent(percentShortRival) ? 1 : other.accesses.size();
        for (int i = 0; i < length; i++) {
            Access access = other.accesses.get(backward ? other.accesses.size() - 1 - i : i);
            boolean taken = draft.holds(access.table(), access.position());
            Kind kind = dice.pick(access.kind().onlyReads() == dice.percent(percentOpposite) ? writes : reads);
            draft.add(new Access(fits(kind, taken) ? kind : Kind.TOGGLE, access.table(), access.position()));
        }
        return draft;
    }

    /** One write, to a key or a table that the other transaction reads or alters. Empty if there is none. */
    Draft overwriteOf(Draft other) {
        Draft draft = emptyDraft();
        List<Access> exposed = other.accesses.stream()
                .filter(access -> access.kind().onlyReads() || tables.contested())
                .toList();
        if (!exposed.isEmpty()) {
            Access access = dice.pick(exposed);
            if (tables.contested()) {
                writeInAnyWay(draft, access.table(), access.position());
            } else {
                put(draft, access.table(), access.position());
            }
        }
        return draft;
    }

    /** A write that reaches the row by its key, by a range, through an index or with the whole table. */
    Draft anyWriteTo(Access access) {
        Draft draft = emptyDraft();
        writeInAnyWay(draft, access.table(), access.position());
        return draft;
    }

    /** What a transaction goes on with after an access: it mostly comes back to that row, as others have left it. */
    Draft continuationOf(Access earlier) {
        Draft draft = emptyDraft();
        for (int left = dice.upTo(3); left > 0; left--) {
            int table = dice.percent(75) ? earlier.table() : drawTable(committed.size());
            int position = dice.percent(70) ? earlier.position() : data.drawPosition();
            if (dice.percent(25)) {
                draft.add(earlier.kind().onlyReads() ? earlier : new Access(anyKind(true), table, position));
            } else if (dice.percent(60)) {
                put(draft, table, position);
            } else {
                writeInAnyWay(draft, table, position);
            }
        }
        return draft;
    }

    /** Goes over another transaction's keys again, which takes back its inserts and deletes as if they never were. */
    Draft reversalOf(Draft other) {
        Draft draft = emptyDraft();
        for (Access access : other.accesses) {
            boolean toggles = access.kind() == Kind.INSERT || access.kind() == Kind.DELETE;
            draft.add(toggles ? new Access(Kind.TOGGLE, access.table(), access.position()) : access);
        }
        return draft;
    }

    /** As wide a read of the contested rows as the target allows, through an index if there is one. */
    Statement overview() {
        Table table = committed.get(drawTable(tables.initial().size())).table;
        if (table.index("a") != null && dice.percent(filler == null ? 80 : 20)) {
            return new Statement.Lookup(table.name(), data.everyValue());
        }
        return capabilities.contains(Capability.SCAN)
                ? new Statement.Scan(table.name(), data.everyKey(filler != null))
                : new Statement.Get(table.name(), data.key(position()), false);
    }

    /** Reads each table whole or, where that is dear or impossible, each contested key and its neighbours. */
    List<Statement> readsOfEverything() {
        List<Statement> reads = new ArrayList<>();
        boolean scans = capabilities.contains(Capability.SCAN);
        for (int table = 0; table < committed.size(); table++) {
            String name = committed.get(table).table.name();
            if (!committed.get(table).exists) {
                continue;
            } else if (scans && (table > 0 || filler == null || filler.rows() < CHEAP_SCAN_ROWS)) {
                reads.add(new Statement.Scan(name, Predicate.ALL));
                continue;
            }
            for (int position = 0; position < data.keyCount(); position++) {
                reads.add(
                        scans
                                ? new Statement.Scan(name, data.around(position))
                                : new Statement.Get(name, data.key(position), false));
            }
        }
        return reads;
    }

    /** Later transactions are drawn as if this one had taken effect. */
    void commit(Draft draft) {
        draft.applyTo(committed);
    }

    Table table(Access access) {
        return committed.get(access.table()).table;
    }

    long key(Access access) {
        return data.key(access.position());
    }

    boolean holds(Access access) {
        return committed.get(access.table()).rows[access.position()] != null;
    }

    /** Odd values may be stored well enough, and still be missed by a search that compares them. */
    Draft searchesForOddValues() {
        Draft draft = emptyDraft();
        for (int left = tables.hasOddValues() ? 4 : 0; left > 0; left--) {
            Kind kind = dice.pick(SEARCHES);
            int table = drawTable(tables.initial().size());
            if (kind.isOfferedBy(capabilities) && committed.get(table).exists) {
                draft.add(new Access(kind, table, data.drawPosition()));
            }
        }
        return draft;
    }

    /** One more row for each table without a key, to show whether the store has forgotten which keys it gave out. */
    List<Statement> newKeys() {
        return committed.stream()
                .filter(expected -> expected.exists && expected.table.surrogateKey())
                .<Statement>map(expected -> new Statement.InsertWithSurrogateKey(expected.table.name(), Values.NONE))
                .toList();
    }

    static void put(Draft draft, int table, int position) {
        draft.add(new Access(draft.holds(table, position) ? Kind.UPDATE : Kind.INSERT, table, position));
    }

    void writeInAnyWay(Draft draft, int table, int position) {
        Kind kind = anyKind(false);
        boolean finds = kind.isDdl() || draft.holds(table, position);
        draft.add(new Access(!finds ? Kind.INSERT : kind == Kind.INSERT ? Kind.UPDATE : kind, table, position));
    }

    /** Whether or not it is in the mix. DDL ends most others' work, so it stays rare unless tables are contested. */
    Kind anyKind(boolean read) {
        while (true) {
            Kind kind = dice.pick(KINDS);
            if (kind.onlyReads() == read
                    && kind.isOfferedBy(capabilities)
                    && (kind.isDdl()
                            ? tables.contested() || dice.percent(3)
                            : read || !tables.contested() || dice.percent(40))) {
                return kind;
            }
        }
    }

    Draft emptyDraft() {
        return new Draft(dice, capabilities, tables, data, committed);
    }

    /** The filler is in the first table. */
    int drawTable(int among) {
        return filler != null && dice.percent(70) ? 0 : dice.between(0, among - 1);
    }

    private int positionFor(Kind kind, int table, Draft draft) {
        int position = position();
        for (int tries = 0; tries < 2 && !fits(kind, draft.holds(table, position)); tries++) {
            position = position();
        }
        return position;
    }

    private int position() {
        if (workload == Workload.UNIQUE_VALUES) {
            lastPosition = 1 - lastPosition;
        } else if (!dice.percent(percentSameKey)) {
            lastPosition = data.drawPosition();
        }
        return lastPosition;
    }

    private static boolean fits(Kind kind, boolean taken) {
        return kind == Kind.INSERT ? !taken : taken || (kind != Kind.UPDATE && kind != Kind.DELETE);
    }
}
