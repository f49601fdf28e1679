package org.landfall.exceptions.solve;

import it.unimi.dsi.fastutil.ints.IntArrays;
import java.util.Arrays;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.abi.TypeTable;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Graph;
import org.landfall.exceptions.graph.Root;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.graph.Tier;
import org.landfall.support.Fixpoint;

/** What the callers of each frame do with each type that leaves it: the fixpoint from roots downwards. */
public final class UnwindOutcomes {
    private final TypeTable types;
    private final Summaries summaries;
    private final UnwindOutcome[] above;
    private final Fixpoint pending;
    private final Tier tier;

    /** Whether some function is unresolved, and so may be the caller of those that seem to have none. */
    private final boolean mayLackCallers;

    UnwindOutcomes(Graph graph, int[] calleesFirst, Summaries summaries) {
        this.types = graph.types;
        this.summaries = summaries;
        tier = summaries.tier();
        mayLackCallers = graph.frames.stream().anyMatch(Frame::isUnresolved);
        above = new UnwindOutcome[graph.frames.size()];
        Arrays.setAll(above, id -> initial(graph.frames.get(id)));
        pending = new Fixpoint(IntArrays.reverse(calleesFirst.clone()));
        pending.run(id -> visit(graph.frames.get(id)));
    }

    public UnwindOutcome above(Frame frame) {
        return above[frame.id()];
    }

    public UnwindOutcome at(Site site) {
        UnwindOutcome outcome = above[site.frame().id()].below(site);
        return lacksCallFrame(site) ? outcome.or(offStack()) : outcome;
    }

    /** The unwinder takes a frame that it cannot describe for the end of the stack. */
    public boolean lacksCallFrame(Site site) {
        return tier == Tier.BOUNDED && site.lacksCallFrame();
    }

    /** A forced unwind runs cleanups without a search, and ends its thread in good order. */
    private UnwindOutcome offStack() {
        return UnwindOutcome.atTop(types.thrown().without(types.forced), types.forced, TypeSet.EMPTY);
    }

    private UnwindOutcome initial(Frame frame) {
        boolean isRoot = frame.roots().stream().anyMatch(root -> tier == Tier.BOUNDED || root != Root.UNCALLED);
        UnwindOutcome outcome = isRoot ? offStack() : UnwindOutcome.NOTHING;
        if (mayLackCallers && frame.roots().contains(Root.UNCALLED)) {
            outcome = outcome.withDoubtful(types.thrown());
        }
        if (frame.mayBeCaughtAbove()) {
            return outcome.or(UnwindOutcome.atTop(TypeSet.EMPTY, types.thrown(), types.thrown()));
        }
        return outcome;
    }

    private void visit(Frame frame) {
        for (Site site : frame.sites()) {
            if (site.callees(tier).length > 0) {
                offer(site, at(site).without(summaries.ruledOut(site)));
            }
        }
    }

    private void offer(Site site, UnwindOutcome outcome) {
        for (Frame callee : site.callees(tier)) {
            if (!above[callee.id()].includes(outcome) && summaries.follows(site, callee)) {
                UnwindOutcome known = above[callee.id()];
                above[callee.id()] = outcome.includes(known) ? outcome : known.or(outcome);
                pending.add(callee.id());
            }
        }
    }
}
