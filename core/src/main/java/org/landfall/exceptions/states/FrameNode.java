package org.landfall.exceptions.states;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.solve.UnwindOutcome;
import org.landfall.support.Fixpoint;

/** A frame that the graph reaches: the states of its blocks, and its ways out. A junction has the one block 0. */
public final class FrameNode {
    /** These two limits keep the graph linear. Beyond either, a state is replaced by the one that stands for all. */
    private static final int MAX_STATES = 64;

    private static final int MAX_OBJECTS = 6;
    private static final List<RuntimeState> ONLY_PLAIN = List.of(RuntimeState.PLAIN);

    /** All that a caller needs to know of an exception that leaves the frame, besides its types. */
    record Exit(Thrown.Kind kind, boolean inherited) {}

    /** Why a function runs without a call in the graph. */
    enum Start {
        /** The graph begins there. */
        ROOT,
        /** It was asked for, and its callers are left out. */
        GIVEN,
        /** The runtime starts it, because of a call in the graph. */
        RUNTIME,
        /** Its address is taken, and code that is not analysed may start any such function. */
        TAKEN
    }

    final Frame frame;
    final BitSet reached = new BitSet();
    final Fixpoint pending = new Fixpoint(0);
    final Map<Exit, TypeSet> exits = new LinkedHashMap<>(0);
    final Set<Site> callers = new LinkedHashSet<>(0);
    final Set<Start> starts = EnumSet.noneOf(Start.class);
    boolean returns;

    /** Whether the latest visit of the node found a new way out of it. */
    boolean exitsGrew;

    UnwindOutcome above = UnwindOutcome.NOTHING;

    private final int number;
    private final int file;

    /** Most blocks have only the plain state, and no entry here. */
    private final Int2ObjectMap<List<RuntimeState>> states = new Int2ObjectOpenHashMap<>(0);

    private final Int2ObjectMap<List<Site>> traps = new Int2ObjectOpenHashMap<>(0);
    private @Nullable PadPaths padPaths;

    FrameNode(Frame frame, int number, int file) {
        this.frame = frame;
        this.number = number;
        this.file = file;
        for (Site site : frame.sites()) {
            if (site.kind() == Site.Kind.TRAP) {
                traps.computeIfAbsent(site.block(), key -> new ArrayList<>()).add(site);
            }
        }
    }

    public Frame frame() {
        return frame;
    }

    /** Nodes are numbered in the order that they are reached. */
    public int number() {
        return number;
    }

    /** So are files, with 0 for the one that was analysed. */
    public int file() {
        return file;
    }

    int entryBlock() {
        return frame.isJunction() ? 0 : frame.function().entryBlock();
    }

    Vertex entry() {
        return frame.isJunction()
                ? new Vertex(Vertex.Kind.TARGETS, this, 0)
                : at(frame.function().entry());
    }

    Vertex at(long address) {
        return new Vertex(Vertex.Kind.INSTRUCTION, this, address);
    }

    Vertex returned() {
        return new Vertex(Vertex.Kind.RETURN, this, 0);
    }

    Vertex unwound() {
        return new Vertex(Vertex.Kind.UNWIND, this, 0);
    }

    List<Site> trapsIn(int block) {
        return traps.getOrDefault(block, List.of());
    }

    PadPaths padPaths() {
        if (padPaths == null) {
            padPaths = new PadPaths(frame);
        }
        return padPaths;
    }

    List<RuntimeState> statesAt(int block) {
        return reached.get(block) ? states.getOrDefault(block, ONLY_PLAIN) : List.of();
    }

    /** Returns whether the block's states have grown. */
    boolean merge(int block, RuntimeState arriving) {
        RuntimeState state = settled(withoutStaleSelector(block, arriving));
        if (!reached.get(block) && state.equals(RuntimeState.PLAIN)) {
            reached.set(block);
            return true;
        }
        List<RuntimeState> known = statesAt(block);
        int index = indexOfShape(known, state);
        if (index < 0 && known.size() >= MAX_STATES) {
            state = RuntimeState.ANY;
            index = indexOfShape(known, state);
        }
        RuntimeState joined = index < 0 ? state : known.get(index).join(state);
        if (index >= 0 && joined.equals(known.get(index))) {
            return false;
        }
        List<RuntimeState> changed = new ArrayList<>(known);
        if (index < 0) {
            changed.add(joined);
        } else {
            changed.set(index, joined);
        }
        states.put(block, changed);
        reached.set(block);
        return true;
    }

    private RuntimeState withoutStaleSelector(int block, RuntimeState state) {
        boolean stale = state.caughtWith() != 0 && !padPaths().testsSelector(state.caughtWith(), block);
        return stale ? state.withCaughtWith(0) : state;
    }

    /** A caller's exception that is back as the caller left it is no longer this frame's concern. */
    private static RuntimeState settled(RuntimeState state) {
        if (state.objects().size() > MAX_OBJECTS) {
            return RuntimeState.ANY;
        }
        boolean idle = state.flights().isEmpty()
                && state.caught().size() == 1
                && state.handled().inherited()
                && state.handled().handlers() == 1;
        return idle ? state.without(state.handled().id()) : state;
    }

    private static int indexOfShape(List<RuntimeState> known, RuntimeState state) {
        for (int index = 0; index < known.size(); index++) {
            if (known.get(index).hasShapeOf(state)) {
                return index;
            }
        }
        return -1;
    }

    /** Returns whether that is news. */
    boolean addExit(Exit exit, TypeSet types) {
        TypeSet known = exits.getOrDefault(exit, TypeSet.EMPTY);
        exits.put(exit, known.union(types));
        return !known.containsAll(types);
    }
}
