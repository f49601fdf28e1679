package org.landfall;

import java.util.ArrayList;
import java.util.List;
import org.landfall.calls.IndirectTargets;
import org.landfall.calls.returns.ReturnEdges;

/** Which function calls which, and where each returns to, within the analysed file. */
public final class CallGraph {
    private final Analysis analysis;
    private final ReturnEdges returns;

    private CallGraph(Analysis analysis) {
        this.analysis = analysis;
        IndirectTargets targets = analysis.module.targets();
        returns = targets.returnEdges(targets::at);
    }

    /** It walks the whole file, so keep the answer. */
    public static CallGraph of(Analysis analysis) {
        return new CallGraph(analysis);
    }

    /** The function's calls and tail calls, by address. */
    public List<CallSite> callsIn(Function function) {
        List<CallSite> sites = new ArrayList<>();
        var graph = function.frame.function();
        for (int block = 0; block < graph.blockCount(); block++) {
            if (graph.calls(block)) {
                sites.add(new CallSite(new Block(function, block)));
            }
        }
        return sites;
    }

    /** Where the function's returns can go, through any chain of tail calls. */
    public ReturnTargets returnsOf(Function function) {
        if (function.frame.module() != analysis.module) {
            throw new IllegalArgumentException(function.name() + " is not a function of " + analysis.file());
        }
        return new ReturnTargets(function, returns);
    }

    /** Sorted: where a function that is entered through this set can return to. */
    public long[] returnAddresses(TargetSet set) {
        return returns.through(set.shared);
    }

    /** Measures the graph against coarser ones, which it builds for the purpose. */
    public CallFigures figures() {
        return new CallFigures(analysis, returns);
    }
}
