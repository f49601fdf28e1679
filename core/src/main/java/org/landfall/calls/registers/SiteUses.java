package org.landfall.calls.registers;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.Arrays;
import java.util.List;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.ir.Abi;
import org.landfall.ir.EdgeKind;

/** Reads the code around one function's indirect calls for the arguments that they lack and the results they use. */
public final class SiteUses {
    private static final int MAX_BLOCKS = 12;
    private static final int MAX_AFTER_CALL = 8;

    private final Abi abi;
    private final FunctionCfg function;
    private final WorkerContext worker;
    private final SpoiledRegisters spoiled;
    private final RegisterNeeds needs;
    private final boolean conventional;

    /** A pair comes back in the two registers that a pad is entered with, and may be passed on as it is. */
    private final long results;

    /** The edges into a block are a list: {@code lastEdge[block]}, then {@code previousEdge} of each, until -1. */
    private final int[] lastEdge;

    private final int[] previousEdge;
    private final int[] edgeSource;

    public SiteUses(Code code, FunctionCfg function, SpoiledRegisters spoiled, WorkerContext worker) {
        this.abi = code.abi();
        this.function = function;
        this.worker = worker;
        this.spoiled = spoiled;
        needs = new RegisterNeeds(code, worker);
        results = Abi.bit(abi.result()) | Abi.bit(abi.selectorRegister());
        // Code without call frames, such as Go's, may have a calling convention of its own.
        conventional = !function.parts().isEmpty() && !function.hasUnresolvedJump();
        lastEdge = new int[function.blockCount()];
        previousEdge = new int[function.firstEdge(function.blockCount())];
        edgeSource = new int[previousEdge.length];
        Arrays.fill(lastEdge, -1);
        for (int block = 0; block < lastEdge.length; block++) {
            for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
                edgeSource[edge] = block;
                previousEdge[edge] = lastEdge[function.edgeTarget(edge)];
                lastEdge[function.edgeTarget(edge)] = edge;
            }
        }
    }

    public static long argumentMask(Abi abi) {
        return abi.arguments().stream().mapToLong(Abi::bit).sum();
    }

    public SiteUse at(int block) {
        return conventional ? new SiteUse(trailing(unset(block)), usesResult(block)) : SiteUse.ANY;
    }

    private boolean usesResult(int block) {
        int next = function.flow(block).isCall() ? function.successor(block, EdgeKind.FALLTHROUGH) : -1;
        long result = Abi.bit(abi.result());
        return next >= 0
                && needs.from(function.start(next), result, MAX_AFTER_CALL).needed() != 0;
    }

    /** Keeps the last registers only, so that few sites differ. */
    private long trailing(long unset) {
        long kept = 0;
        List<Integer> arguments = abi.arguments();
        for (int index = arguments.size() - 1; index >= 0; index--) {
            long register = Abi.bit(arguments.get(index));
            if (((unset | results) & register) == 0) {
                break;
            }
            kept |= unset & register;
        }
        return kept;
    }

    /** Walks back until a call spoils each register. One that the function's entry reaches is passed through. */
    private long unset(int site) {
        long unset = argumentMask(abi) & ~results;
        long[] open = new long[function.blockCount()];
        open[site] = unset;
        IntArrayList pending = IntArrayList.of(site);
        for (int visited = 0; !pending.isEmpty() && trailing(unset) != 0; visited++) {
            int block = pending.popInt();
            boolean followed = visited < MAX_BLOCKS && block != function.entryBlock() && lastEdge[block] >= 0;
            unset &= ~(followed ? open[block] & written(block) : open[block]);
            for (int edge = followed ? lastEdge[block] : -1; edge >= 0; edge = previousEdge[edge]) {
                int source = edgeSource[edge];
                long surviving = open[block] & unset;
                if (surviving != 0 && function.flow(source).isCall() && function.edgeKind(edge) != EdgeKind.BRANCH) {
                    surviving &= ~spoiled.at(function, source, worker);
                }
                if ((surviving & ~open[source]) != 0) {
                    open[source] |= surviving;
                    pending.add(source);
                }
            }
        }
        return unset;
    }

    private long written(int block) {
        long mask = 0;
        for (long address = function.start(block); address < function.end(block); ) {
            address = worker.decoder().decode(address).next();
            mask |= worker.lowered().written();
        }
        return mask;
    }
}
