package org.landfall.calls.facts;

import java.util.Arrays;
import java.util.BitSet;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.unwind.CallSiteRecord;

/**
 * Chooses the blocks whose facts matter. Much of C++ code is cleanups, which only repeat what the ordinary paths do
 * with an object, so they are read only on the way to an indirect call or a handler.
 */
final class BlocksToRead {
    private BlocksToRead() {}

    /** In reverse postorder. Each but the first has a predecessor before it. */
    static int[] of(FunctionCfg function) {
        int[] order = function.reversePostorder();
        BitSet wanted = new BitSet();
        function.reach(function.entryBlock(), function::isOrdinary, wanted);
        if (wanted.cardinality() == order.length) {
            return order;
        }
        for (CallSiteRecord row : function.guardedCallSites()) {
            if (row.selects() && function.blockAt(row.pad()) >= 0) {
                function.reach(function.blockAt(row.pad()), function::isOrdinary, wanted);
            }
        }
        for (int rank = order.length - 1; rank >= 0; rank--) {
            if (function.isOpen(order[rank]) || leadsTo(function, order[rank], wanted)) {
                wanted.set(order[rank]);
            }
        }
        return Arrays.stream(order).filter(wanted::get).toArray();
    }

    private static boolean leadsTo(FunctionCfg function, int block, BitSet wanted) {
        for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
            if (wanted.get(function.edgeTarget(edge))) {
                return true;
            }
        }
        return false;
    }
}
