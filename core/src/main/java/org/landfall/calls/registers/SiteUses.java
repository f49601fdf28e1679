package org.landfall.calls.registers;

import it.unimi.dsi.fastutil.ints.Int2LongOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.List;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Predecessors;
import org.landfall.ir.Abi;
import org.landfall.ir.EdgeKind;

/** Reads the code around one function's indirect calls for the arguments that they lack and the results they use. */
public final class SiteUses {
    private static final int MAX_BLOCKS = 64;
    private static final int MAX_AFTER_CALL = 8;

    private final Abi abi;
    private final FunctionCfg function;
    private final WorkerContext worker;
    private final SpoiledRegisters spoiled;
    private final RegisterNeeds needs;
    private final boolean conventional;
    private final Predecessors predecessors;

    public SiteUses(Code code, FunctionCfg function, SpoiledRegisters spoiled, WorkerContext worker) {
        this.abi = code.abi();
        this.function = function;
        this.worker = worker;
        this.spoiled = spoiled;
        needs = new RegisterNeeds(code, Abi.bit(abi.result()), worker);
        // Code without call frames, such as Go's, may have a calling convention of its own.
        conventional = !function.parts().isEmpty() && !function.hasUnresolvedJump();
        predecessors = new Predecessors(function);
    }

    public SiteUse at(int block) {
        return conventional ? new SiteUse(trailing(unset(block)), usesResult(block)) : SiteUse.ANY;
    }

    private boolean usesResult(int block) {
        int next = function.flow(block).isCall() ? function.successor(block, EdgeKind.FALLTHROUGH) : -1;
        return next >= 0 && needs.from(function.start(next), MAX_AFTER_CALL).needed() != 0;
    }

    /**
     * Keeps the last registers only, since an argument before them may be undefined. The second half of a pair that an
     * earlier call returned may be passed on as it is, but not without the argument before it.
     */
    private long trailing(long unset) {
        long kept = 0;
        List<Integer> arguments = abi.arguments();
        for (int index = arguments.size() - 1; index >= 0; index--) {
            long register = Abi.bit(arguments.get(index));
            boolean followsUnset = index > 0 && (unset & ~abi.results() & Abi.bit(arguments.get(index - 1))) != 0;
            if (((unset | abi.results()) & register) == 0) {
                break;
            } else if ((abi.results() & register) == 0 || followsUnset) {
                kept |= unset & register;
            }
        }
        return kept;
    }

    /** Walks back until a call spoils each register. One that the function's entry reaches is passed through. */
    private long unset(int site) {
        long unset = abi.argumentMask();
        Int2LongOpenHashMap open = new Int2LongOpenHashMap();
        open.put(site, unset);
        IntArrayList pending = IntArrayList.of(site);
        for (int visited = 0; !pending.isEmpty() && trailing(unset) != 0; visited++) {
            int block = pending.popInt();
            boolean followed = visited < MAX_BLOCKS && block != function.entryBlock() && predecessors.count(block) > 0;
            unset &= ~(followed
                    ? open.get(block) & worker.written(function.start(block), function.end(block))
                    : open.get(block));
            for (int index = 0; followed && index < predecessors.count(block); index++) {
                int source = predecessors.source(block, index);
                long surviving = open.get(block) & unset;
                if (surviving != 0
                        && function.flow(source).isCall()
                        && predecessors.kind(block, index) != EdgeKind.BRANCH) {
                    surviving &= ~spoiled.at(function, source, worker);
                }
                if ((surviving & ~open.get(source)) != 0) {
                    open.put(source, open.get(source) | surviving);
                    pending.add(source);
                }
            }
        }
        return unset;
    }
}
