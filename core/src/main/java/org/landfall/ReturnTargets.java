package org.landfall;

import java.util.List;
import org.landfall.calls.returns.ReturnEdges;

/** Where the returns of one function can go. */
public final class ReturnTargets extends View {
    private final Function function;
    private final ReturnEdges edges;
    private final ReturnEdges.Targets targets;

    ReturnTargets(Function function, ReturnEdges edges) {
        this.function = function;
        this.edges = edges;
        targets = edges.of(function.frame.function());
    }

    /**
     * Sorted: the addresses after the calls that list the function, or one that tail-calls it, as a callee. For an
     * unwinder or {@code longjmp} that leaves by a return instruction, also the places that it resumes.
     */
    public long[] addresses() {
        return targets.addresses().clone();
    }

    /** The function also returns to {@link CallGraph#returnAddresses} of each of these. */
    public List<TargetSet> sets() {
        return targets.sets().stream()
                .map(set -> new TargetSet(set, function.program().image().imports()))
                .toList();
    }

    /** How many calls the function returns to in all. */
    public int count() {
        return edges.count(function.frame.function());
    }

    /** Whether the function may be called from another file or by the loader, and so return there. */
    public boolean mayLeaveFile() {
        return targets.leavesFile();
    }

    @Override
    Object key() {
        return function;
    }
}
