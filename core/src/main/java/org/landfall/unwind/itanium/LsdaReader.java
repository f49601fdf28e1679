package org.landfall.unwind.itanium;

import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.List;
import org.landfall.image.Image;
import org.landfall.support.Allowance;
import org.landfall.support.ByteReader;
import org.landfall.support.Hex;
import org.landfall.support.MalformedException;
import org.landfall.support.Range;
import org.landfall.unwind.CallSiteRecord;
import org.landfall.unwind.LandingPadClause;

/** Parses one LSDA: its header, call sites, action chains, type table and specifications. */
public final class LsdaReader {
    /** The allowance counts links of action chains. A clause and an allowed type each cost this many. */
    private static final int OBJECT = 8;

    private static final int ROW = 32;
    private static final int LINKS_PER_TABLE_BYTE = 64;
    private static final int LINKS_PER_CODE_BYTE = 16;
    private static final int LINKS_FOR_ANY_FRAME = 256;
    private static final int LINKS_FOR_ANY_FILE = 1 << 22;
    private static final int SHORTEST_ROW = 4;
    private static final List<LandingPadClause> CLEANUP_ONLY = List.of(new LandingPadClause.Cleanup());

    private final Range code;
    private final Image image;
    private final List<CallSiteRecord> callSites = new ArrayList<>();
    private final Long2ObjectOpenHashMap<List<LandingPadClause>> chains = new Long2ObjectOpenHashMap<>(0);
    private final Long2ObjectOpenHashMap<LandingPadClause> byFilter = new Long2ObjectOpenHashMap<>(0);
    private final Allowance allowance;
    private PointerEncoding typeEncoding = PointerEncoding.OMITTED;
    private long typeTableEnd;
    private long actionTable;

    LsdaReader(Image image, Range code, long links) {
        this.image = image;
        this.code = code;
        allowance = new Allowance(links, "it describes far more than its size allows");
    }

    /** Chains share their tails and frames share areas, so the size of one table does not bound the work for all. */
    public static long allowance(long tableBytes, long codeBytes, int framesInFile) {
        long ownPart = LINKS_PER_TABLE_BYTE * tableBytes + LINKS_PER_CODE_BYTE * codeBytes;
        return ownPart + LINKS_FOR_ANY_FRAME + LINKS_FOR_ANY_FILE / framesInFile;
    }

    /** @param area from the start of the LSDA to that of the next */
    Lsda read(Range area) {
        try {
            readCallSites(area);
            return Lsda.of(callSites, false);
        } catch (MalformedException problem) {
            image.warnings().damaged("the exception table of the code at " + Hex.of(code.start()), problem);
            return Lsda.of(callSites, true);
        }
    }

    private void readCallSites(Range area) {
        ByteReader in = image.memory().at(area.start());
        PointerEncoding baseEncoding = PointerEncoding.read(in);
        long padBase = baseEncoding.omitted() ? code.start() : baseEncoding.pointer(in, image, code.start());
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
        long tableEnd = Math.min(actionTable, area.end());
        while (tableEnd - table.address() >= SHORTEST_ROW) {
            long start = code.start() + siteEncoding.number(table);
            long end = start + siteEncoding.number(table);
            if (!baseEncoding.omitted() && !continuesTable(start, end)) {
                return; // the area of an empty part, whose call frame the linker dropped
            }
            addCallSite(start, end, padBase, siteEncoding.number(table), table.uleb());
        }
    }

    private boolean continuesTable(long start, long end) {
        return start >= previousEnd() && start < end && end <= code.end();
    }

    private long previousEnd() {
        return callSites.isEmpty()
                ? code.start()
                : callSites.get(callSites.size() - 1).end();
    }

    private void addCallSite(long start, long end, long padBase, long padOffset, long action) {
        allowance.spend(ROW);
        if (start < previousEnd() || end < start) {
            throw new MalformedException("its call sites are out of order");
        }
        if (start == end) {
            return; // it covers no call, and would hide the next record from a search by address
        } else if (padOffset == 0) {
            callSites.add(new CallSiteRecord(start, end, 0, List.of()));
        } else if (image.isCode(padBase + padOffset)) {
            callSites.add(
                    new CallSiteRecord(start, end, padBase + padOffset, action == 0 ? CLEANUP_ONLY : chain(action)));
        } else {
            throw new MalformedException("its landing pad " + Hex.of(padBase + padOffset) + " is not code");
        }
    }

    private List<LandingPadClause> chain(long action) {
        List<LandingPadClause> clauses = chains.get(action);
        if (clauses == null) {
            clauses = readChain(actionTable + action - 1);
            chains.put(action, clauses);
        }
        return clauses;
    }

    private List<LandingPadClause> readChain(long first) {
        List<LandingPadClause> clauses = new ArrayList<>();
        long record = first;
        long mark = first; // Brent's test for a cycle: the mark moves up at each power of two
        do {
            allowance.spend(1);
            mark = Integer.bitCount(clauses.size()) == 1 ? record : mark;
            ByteReader in = image.memory().at(record);
            clauses.add(clause(in.sleb()));
            long link = in.address();
            long distance = in.sleb();
            if (distance == 0) {
                return List.copyOf(clauses);
            }
            record = link + distance;
        } while (record != mark);
        throw new MalformedException("an action chain does not end");
    }

    private LandingPadClause clause(long filter) {
        LandingPadClause clause = filter == 0 ? CLEANUP_ONLY.get(0) : byFilter.get(filter);
        if (clause == null) {
            clause = selectingClause(filter);
            byFilter.put(filter, clause);
        }
        return clause;
    }

    private LandingPadClause selectingClause(long filter) {
        allowance.spend(OBJECT);
        if (filter != (int) filter) {
            throw new MalformedException("an action has the selector " + filter);
        } else if (filter < 0) {
            return new LandingPadClause.Specification((int) filter, specification(filter));
        }
        long type = type(filter);
        return type == 0 ? new LandingPadClause.CatchAll((int) filter) : new LandingPadClause.Catch((int) filter, type);
    }

    /** Specifications follow the type table, as lists of type indices that end in zero. */
    private List<Long> specification(long filter) {
        ByteReader in = image.memory().at(typeTableEnd - filter - 1);
        List<Long> allowed = new ArrayList<>();
        for (long index = in.uleb(); index != 0; index = in.uleb()) {
            allowance.spend(OBJECT);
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
        return typeEncoding.pointer(entry, image, code.start());
    }
}
