package org.landfall.calls.returns;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.sets.Group;
import org.landfall.calls.sets.SharedSet;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.cfg.model.Program;
import org.landfall.support.Sorted;
import org.landfall.support.Worklist;

/**
 * Where each function can return to: after the calls of it, and of whatever reaches it by a chain of tail calls.
 * Functions, groups and target sets are the nodes of one graph, so sites times targets is never stored. Thread-safe.
 */
public final class ReturnEdges {
    /** The target set of a transfer that {@link Indirect#callsOthers}. */
    public interface Sets {
        @Nullable
        SharedSet at(FunctionCfg function, int block);
    }

    /**
     * Where one function returns to.
     *
     * @param addresses sorted: the return addresses of calls that list their callees, and where it resumes other frames
     * @param sets it also returns wherever a call through one of these does
     * @param leavesFile whether it may return to another file
     */
    public record Targets(long[] addresses, List<SharedSet> sets, boolean leavesFile) {}

    private static final class Node {
        /** The numbers of the calls that lead straight here. */
        final IntArrayList calls = new IntArrayList(0);

        /** The functions that tail-call this one or this set; for a member, its groups; for a group, its sets. */
        final List<Node> sources = new ArrayList<>(0);

        @Nullable
        SharedSet set;

        boolean enteredFromOutside;

        /** For a set: the calls that lead here in any way. */
        @Nullable
        BitSet closure;
    }

    private final Program program;
    private final Resumptions resumptions;
    private final List<Node> functions = new ArrayList<>();
    private final Map<Object, Node> shared = new HashMap<>();
    private final LongArrayList returnAddresses = new LongArrayList();

    /** Most functions that pointers can hold are in the same sets as many others. */
    private final Map<List<Node>, Integer> callsIntoSets = new HashMap<>();

    /** @param pointed the functions that other files can call */
    public ReturnEdges(Program program, Sets sets, SharedSet pointed, Resumptions resumptions) {
        this.program = program;
        this.resumptions = resumptions;
        program.functions().forEach(function -> functions.add(new Node()));
        for (int index = 0; index < functions.size(); index++) {
            FunctionCfg function = program.functions().get(index);
            for (int block = 0; block < function.blockCount(); block++) {
                addTransfer(function, functions.get(index), block, sets);
            }
        }
        for (long[] entries : List.of(
                pointed.members(),
                program.image().initialisers(),
                program.image().finalisers())) {
            for (long entry : entries) {
                nodesAt(entry).forEach(node -> node.enteredFromOutside = true);
            }
        }
    }

    private List<Node> nodesAt(long entry) {
        int index = program.indexOf(entry);
        return index < 0 ? List.of() : List.of(functions.get(index));
    }

    private void addTransfer(FunctionCfg function, Node caller, int block, Sets sets) {
        List<Node> callees = new ArrayList<>(1);
        for (int index = 0; index < function.calleeCount(block); index++) {
            callees.addAll(nodesAt(function.callee(block, index)));
        }
        SharedSet set = function.isOpen(block) ? sets.at(function, block) : null;
        if (set != null) {
            callees.add(nodeOf(set));
        }
        if (!function.flow(block).isCall()) {
            callees.forEach(callee -> callee.sources.add(caller));
        } else if (!callees.isEmpty()) {
            callees.forEach(callee -> callee.calls.add(returnAddresses.size()));
            returnAddresses.add(function.end(block));
        }
    }

    private Node nodeOf(SharedSet set) {
        Node node = shared.get(set);
        if (node == null) {
            node = new Node();
            node.set = set;
            shared.put(set, node);
            for (Group group : set.groups()) {
                shared.computeIfAbsent(group, key -> newNode(group)).sources.add(node);
            }
        }
        return node;
    }

    private Node newNode(Group group) {
        Node node = new Node();
        for (long member : group.members()) {
            nodesAt(member).forEach(function -> function.sources.add(node));
        }
        return node;
    }

    public synchronized Targets of(FunctionCfg function) {
        BitSet calls = new BitSet();
        List<SharedSet> sets = new ArrayList<>();
        boolean leavesFile = false;
        for (Node node : upToSets(functions.get(program.indexOf(function.entry())))) {
            if (node.set != null) {
                sets.add(node.set);
            } else {
                node.calls.forEach(calls::set);
                leavesFile |= node.enteredFromOutside;
            }
        }
        long[] addresses = Sorted.union(addresses(calls), resumptions.byReturnsOf(function));
        return new Targets(addresses, sets, leavesFile);
    }

    /** How many calls {@link #of} returns to, with its sets spelled out. */
    public synchronized int count(FunctionCfg function) {
        List<Node> sets = new ArrayList<>();
        IntSet direct = new IntOpenHashSet();
        for (Node node : upToSets(functions.get(program.indexOf(function.entry())))) {
            if (node.set != null) {
                sets.add(node);
            } else {
                direct.addAll(node.calls);
            }
        }
        direct.removeIf((int call) -> leadsToAny(call, sets));
        return direct.size() + callsIntoSets.computeIfAbsent(sets, ReturnEdges::countCallsInto);
    }

    private static boolean leadsToAny(int call, List<Node> sets) {
        for (Node set : sets) {
            if (closureOf(set).get(call)) {
                return true;
            }
        }
        return false;
    }

    private static int countCallsInto(List<Node> sets) {
        BitSet calls = new BitSet();
        sets.forEach(set -> calls.or(closureOf(set)));
        return calls.cardinality();
    }

    /** Sorted: where a function that is entered through {@code set} can return to. */
    public synchronized long[] through(SharedSet set) {
        Node node = shared.get(set);
        return node == null ? new long[0] : addresses(closureOf(node));
    }

    private static List<Node> upToSets(Node start) {
        return Worklist.reach(
                List.of(start), (node, next) -> (node.set == null ? node.sources : List.<Node>of()).forEach(next));
    }

    private static BitSet closureOf(Node start) {
        if (start.closure != null) {
            return start.closure;
        }
        BitSet calls = new BitSet();
        Worklist.reach(List.of(start), (node, next) -> {
            if (node.closure != null) {
                calls.or(node.closure);
            } else {
                node.calls.forEach(calls::set);
                node.sources.forEach(next);
            }
        });
        start.closure = calls;
        return calls;
    }

    private long[] addresses(BitSet calls) {
        return Sorted.of(calls.stream().mapToLong(returnAddresses::getLong).toArray());
    }
}
