package org.landfall.unwind;

import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.List;
import org.landfall.elf.ByteReader;
import org.landfall.elf.Hex;
import org.landfall.elf.Image;
import org.landfall.elf.MalformedException;

/** Parses one LSDA: its header, call sites, action chains, type table and specifications. */
final class LsdaReader {
    private static final int MAX_CLAUSES = 65_536;
    private static final int SHORTEST_ROW = 4;
    private static final List<Clause> CLEANUP_ONLY = List.of(new Clause.Cleanup());

    private final CallFrame frame;
    private final Image image;
    private final List<CallSite> callSites = new ArrayList<>();
    private final Long2ObjectOpenHashMap<List<Clause>> chains = new Long2ObjectOpenHashMap<>(0);
    private PointerEncoding typeEncoding = PointerEncoding.OMITTED;
    private long typeTableEnd;
    private long actionTable;

    LsdaReader(CallFrame frame, Image image) {
        this.frame = frame;
        this.image = image;
    }

    /** The rows read so far. */
    List<CallSite> callSites() {
        return callSites;
    }

    void read() {
        ByteReader in = image.memory().at(frame.lsda());
        PointerEncoding baseEncoding = PointerEncoding.read(in);
        long padBase = baseEncoding.omitted() ? frame.start() : baseEncoding.pointer(in, image, frame.start());
        typeEncoding = PointerEncoding.read(in);
        if (!typeEncoding.omitted()) {
            long distance = in.uleb();
            typeTableEnd = in.address() + distance;
        }
        PointerEncoding siteEncoding = PointerEncoding.read(in);
        ByteReader table = in.take(in.uleb());
        actionTable = in.address();
        // The parts of a function that Clang split share one action table, and the length of each part's call-site
        // table runs on to it, over the areas of the parts that follow.
        long tableEnd = Math.min(actionTable, frame.nextLsda);
        while (tableEnd - table.address() >= SHORTEST_ROW) {
            long start = frame.start() + siteEncoding.number(table);
            long end = start + siteEncoding.number(table);
            if (!baseEncoding.omitted() && !continuesTable(start, end)) {
                return; // the area of an empty part, whose call frame the linker dropped
            }
            addCallSite(start, end, padBase, siteEncoding.number(table), table.uleb());
        }
    }

    private boolean continuesTable(long start, long end) {
        return start >= previousEnd() && start < end && end <= frame.range().end();
    }

    private long previousEnd() {
        return callSites.isEmpty()
                ? frame.start()
                : callSites.get(callSites.size() - 1).end();
    }

    private void addCallSite(long start, long end, long padBase, long padOffset, long action) {
        long previousEnd = callSites.isEmpty()
                ? frame.start()
                : callSites.get(callSites.size() - 1).end();
        if (start < previousEnd || end < start) {
            throw new MalformedException("its call sites are out of order");
        }
        if (padOffset == 0) {
            callSites.add(new CallSite(start, end, 0, List.of()));
        } else if (image.isCode(padBase + padOffset)) {
            callSites.add(new CallSite(start, end, padBase + padOffset, action == 0 ? CLEANUP_ONLY : chain(action)));
        } else {
            throw new MalformedException("its landing pad " + Hex.of(padBase + padOffset) + " is not code");
        }
    }

    private List<Clause> chain(long action) {
        List<Clause> clauses = chains.get(action);
        if (clauses == null) {
            clauses = readChain(actionTable + action - 1);
            chains.put(action, clauses);
        }
        return clauses;
    }

    private List<Clause> readChain(long first) {
        List<Clause> clauses = new ArrayList<>();
        long record = first;
        while (clauses.size() < MAX_CLAUSES) {
            ByteReader in = image.memory().at(record);
            clauses.add(clause(in.sleb()));
            long link = in.address();
            long distance = in.sleb();
            if (distance == 0) {
                return List.copyOf(clauses);
            }
            record = link + distance;
        }
        throw new MalformedException("an action chain does not end");
    }

    private Clause clause(long filter) {
        if (filter == 0) {
            return new Clause.Cleanup();
        } else if (filter != (int) filter) {
            throw new MalformedException("an action has the selector " + filter);
        } else if (filter < 0) {
            return new Clause.Specification((int) filter, specification(filter));
        }
        long type = type(filter);
        return type == 0 ? new Clause.CatchAll((int) filter) : new Clause.Catch((int) filter, type);
    }

    /** Specifications follow the type table, as lists of type indices that end in zero. */
    private List<Long> specification(long filter) {
        ByteReader in = image.memory().at(typeTableEnd - filter - 1);
        List<Long> allowed = new ArrayList<>();
        for (long index = in.uleb(); index != 0; index = in.uleb()) {
            allowed.add(type(index));
        }
        return List.copyOf(allowed);
    }

    /** The type table is indexed backwards from its end. */
    private long type(long index) {
        if (typeEncoding.omitted()) {
            throw new MalformedException("it names a type but has no type table");
        }
        ByteReader entry = image.memory().at(typeTableEnd - index * typeEncoding.size(image.wordSize()));
        return typeEncoding.pointer(entry, image, frame.start());
    }
}
