package org.landfall.exceptions.pads;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.List;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.ir.EdgeKind;
import org.landfall.ir.FlowKind;
import org.landfall.runtime.FunctionModels;
import org.landfall.runtime.Role;
import org.landfall.values.Interpretation;

/** The first blocks of a pad's handlers, up to where each ends: the code that may still test the selector. */
final class HandlerRegion {
    private static final int MAX_BLOCKS = 64;

    private final FunctionCfg function;
    private final FunctionModels models;

    /** The blocks whose edges are part of the region. */
    private final IntSet inner = new IntOpenHashSet();

    final IntArrayList edges = new IntArrayList();
    boolean branches;

    HandlerRegion(FunctionCfg function, FunctionModels models, IntArrayList catches) {
        this.function = function;
        this.models = models;
        for (int start : catches) {
            IntArrayList blocks = IntArrayList.of(start);
            for (int index = 0; index < Math.min(MAX_BLOCKS, blocks.size()); index++) {
                expand(blocks.getInt(index), blocks);
            }
        }
    }

    private void expand(int block, IntArrayList blocks) {
        if (models.roleAt(function.onlyCallee(block)) == Role.END_CATCH || !inner.add(block)) {
            return;
        }
        branches |= function.flow(block) == FlowKind.BRANCH || function.flow(block) == FlowKind.INDIRECT_JUMP;
        for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
            if (function.edgeKind(edge) != EdgeKind.UNWIND) {
                edges.add(edge);
                blocks.add(function.edgeTarget(edge));
            }
        }
    }

    /** Only a test of the selector itself rules an edge out here: the region leaves out the handlers' own exceptions. */
    HandlerCode run(int[] catches, Interpretation interpretation) {
        List<Integer> ruledOut = new ArrayList<>();
        IntArrayList blocks = new IntArrayList(catches);
        IntArrayList continuations = new IntArrayList();
        IntSet seen = new IntOpenHashSet(catches);
        for (int index = 0; index < blocks.size(); index++) {
            int block = blocks.getInt(index);
            if (!inner.contains(block)) {
                continuations.add(block);
                continue;
            }
            for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
                if (interpretation.selectorRulesOut(block, edge)) {
                    ruledOut.add(edge);
                } else if (function.edgeKind(edge) != EdgeKind.UNWIND && seen.add(function.edgeTarget(edge))) {
                    blocks.add(function.edgeTarget(edge));
                }
            }
        }
        return ruledOut.isEmpty()
                ? HandlerCode.from(catches)
                : new HandlerCode(List.copyOf(ruledOut), blocks.toIntArray(), continuations.toIntArray());
    }
}
