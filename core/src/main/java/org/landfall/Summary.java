package org.landfall;

import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.sets.LikelyTargets;
import org.landfall.cfg.model.Indirect;
import org.landfall.cfg.survey.Fragment;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.graph.Tier;
import org.landfall.exceptions.solve.Solution;
import org.landfall.exceptions.solve.UnwindOutcome;
import org.landfall.ir.EdgeKind;
import org.landfall.ir.FlowKind;
import org.landfall.unwind.CallSiteRecord;

/** How much of each thing an analysis found. */
public final class Summary {
    public enum Count {
        FUNCTIONS,
        NON_RETURNING_FUNCTIONS,
        /** Parts that were joined to their functions. */
        SPLIT_PARTS,
        BLOCKS,
        INSTRUCTIONS,
        /** Blocks that end in bytes that do not decode. */
        UNDECODABLE_BLOCKS,
        JUMP_TABLES,
        EXACT_TRANSFERS,
        BOUNDED_TRANSFERS,
        UNRESOLVED_TRANSFERS,
        PADS,
        /** Pads with a catch clause or a specification. */
        SELECTING_PADS,
        UNWIND_EDGES,
        THROWS,
        RETHROWS,
        /** Calls of imports that throw something of their own. */
        EXTERNAL_THROWS,
        /** Distinct known types that the file's throws and its imports throw. */
        THROWN_TYPES,
        /** Throws and rethrows for which {@link Flow#mayBeCaught} holds for some type; likewise the next three. */
        MAY_BE_CAUGHT,
        MAY_LEAVE_FILE,
        MAY_BE_UNCAUGHT,
        MAY_TERMINATE,
        /** Those of {@link #JUMP_TABLES} whose end is {@linkplain IndirectTransfer.Extent#INFERRED inferred}. */
        INFERRED_JUMP_TABLES,
        /** Functions that are {@linkplain Function#isUnresolved unresolved}. */
        UNRESOLVED_FUNCTIONS,
        /** Throws and rethrows for which {@link Flow#dependsOnUnresolved} holds for some type. */
        UNRESOLVED_THROWS,
        /** Throws and rethrows that are caught in the likely tier or for certain; likewise the next two. */
        LIKELY_CAUGHT,
        LIKELY_UNCAUGHT,
        LIKELY_TERMINATING,
        /** Indirect calls whose likely targets were all seen to arrive. */
        TRACED_CALLS,
        /** Those whose likely targets also come from a class hierarchy, an offset, a slot or the use of arguments. */
        GUESSED_CALLS
    }

    private final long[] counts = new long[Count.values().length];

    Summary(Analysis analysis) {
        for (Frame frame : analysis.exceptions.frames(analysis.module)) {
            countGraph(frame);
            frame.sites().forEach(site -> countSite(site, analysis.exceptions.possible()));
            frame.sites().stream()
                    .filter(site -> site.kind().isThrow())
                    .forEach(site -> countLikely(site, analysis.exceptions.solution(Tier.LIKELY)));
        }
        analysis.module.program().code().survey().fragments().forEach(this::countPads);
        add(Count.THROWN_TYPES, analysis.exceptions.types().thrown().ids().length - 1);
    }

    public long get(Count count) {
        return counts[count.ordinal()];
    }

    private void add(Count count, long amount) {
        counts[count.ordinal()] += amount;
    }

    private void add(Count count, boolean holds) {
        add(count, holds ? 1 : 0);
    }

    private void countGraph(Frame frame) {
        var graph = frame.function();
        add(Count.FUNCTIONS, 1);
        add(Count.UNRESOLVED_FUNCTIONS, frame.isUnresolved());
        add(Count.NON_RETURNING_FUNCTIONS, !frame.module().program().returns(graph.entry()));
        add(Count.SPLIT_PARTS, Math.max(0, graph.parts().size() - 1));
        add(Count.BLOCKS, graph.blockCount());
        add(Count.INSTRUCTIONS, graph.instructionCount());
        for (int edge = 0; edge < graph.firstEdge(graph.blockCount()); edge++) {
            add(Count.UNWIND_EDGES, graph.edgeKind(edge) == EdgeKind.UNWIND);
        }
        for (int block = 0; block < graph.blockCount(); block++) {
            add(Count.UNDECODABLE_BLOCKS, graph.flow(block) == FlowKind.INVALID);
            Indirect how = graph.indirect(block);
            if (how != null) {
                countLikely(graph.isOpen(block) ? frame.module().targets().likelyAt(graph, block) : null);
                add(Count.JUMP_TABLES, how.method().equals(Indirect.JUMP_TABLE));
                add(
                        Count.INFERRED_JUMP_TABLES,
                        how.method().equals(Indirect.JUMP_TABLE) && how.extent() == Indirect.Extent.INFERRED);
                add(Count.EXACT_TRANSFERS, how.status() == Indirect.Status.EXACT);
                add(Count.BOUNDED_TRANSFERS, how.status() == Indirect.Status.BOUNDED);
                add(Count.UNRESOLVED_TRANSFERS, how.status() == Indirect.Status.UNRESOLVED);
            }
        }
    }

    private void countPads(Fragment fragment) {
        LongSet pads = new LongOpenHashSet();
        LongSet selecting = new LongOpenHashSet();
        for (CallSiteRecord row : fragment.callSites()) {
            add(Count.PADS, row.pad() != 0 && pads.add(row.pad()));
            add(Count.SELECTING_PADS, row.selects() && selecting.add(row.pad()));
        }
    }

    private void countSite(Site site, Solution solution) {
        add(
                Count.EXTERNAL_THROWS,
                site.kind() == Site.Kind.EXTERNAL && !site.own().isEmpty());
        if (site.kind().isThrow()) {
            add(site.kind() == Site.Kind.THROW ? Count.THROWS : Count.RETHROWS, 1);
            TypeSet types = solution.summaries().emerging(site);
            UnwindOutcome outcome = solution.outcomes().at(site);
            add(Count.UNRESOLVED_THROWS, types.overlaps(outcome.doubtful()));
            add(Count.MAY_BE_CAUGHT, !types.intersect(outcome.caught()).isEmpty());
            add(Count.MAY_LEAVE_FILE, !types.intersect(outcome.caughtOutside()).isEmpty());
            add(Count.MAY_BE_UNCAUGHT, !types.intersect(outcome.uncaught()).isEmpty());
            add(Count.MAY_TERMINATE, !types.intersect(outcome.terminated()).isEmpty());
        }
    }

    private void countLikely(@Nullable LikelyTargets likely) {
        if (likely != null) {
            add(likely.own() == likely.traced() ? Count.TRACED_CALLS : Count.GUESSED_CALLS, 1);
        }
    }

    private void countLikely(Site site, Solution solution) {
        TypeSet types = solution.summaries().isLive(site) ? solution.summaries().emerging(site) : TypeSet.EMPTY;
        UnwindOutcome outcome = solution.outcomes().at(site);
        add(Count.LIKELY_CAUGHT, types.overlaps(outcome.caught()));
        add(Count.LIKELY_UNCAUGHT, types.overlaps(outcome.uncaught()));
        add(Count.LIKELY_TERMINATING, types.overlaps(outcome.terminated()));
    }
}
