package org.landfall.exceptions.pads;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.ir.FlowKind;
import org.landfall.runtime.FunctionModels;
import org.landfall.runtime.Role;
import org.landfall.support.IntWorklist;
import org.landfall.support.Limit;
import org.landfall.values.Interpretation;

/** The first blocks of a pad's handlers, up to where each ends: the code that may still test the selector. */
final class HandlerRegion {

    private final FunctionCfg function;
    private final FunctionModels models;

    /** The blocks whose edges are part of the region. */
    private final IntSet inner = new IntOpenHashSet();

    final IntArrayList edges = new IntArrayList();
    boolean branches;

    HandlerRegion(Code code, FunctionCfg function, IntArrayList catches) {
        this.function = function;
        models = code.models();
        for (int start : catches) {
            IntWorklist blocks = new IntWorklist();
            blocks.add(start);
            if (!blocks.drain(Limit.HANDLER_BLOCKS.value, block -> expand(block, blocks))) {
                code.image().limits().add(Limit.HANDLER_BLOCKS, function.start(start));
            }
        }
    }

    private void expand(int block, IntWorklist blocks) {
        if (models.roleAt(function.onlyCallee(block)) == Role.END_CATCH || !inner.add(block)) {
            return;
        }
        branches |= function.flow(block) == FlowKind.BRANCH || function.flow(block) == FlowKind.INDIRECT_JUMP;
        for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
            if (function.isOrdinary(edge)) {
                edges.add(edge);
                blocks.add(function.edgeTarget(edge));
            }
        }
    }

    /**
     * Only a test of the selector itself rules an edge out here: the region leaves out the handlers' own exceptions.
     */
    HandlerCode run(int[] catches, Interpretation interpretation) {
        List<Integer> ruledOut = new ArrayList<>();
        IntArrayList continuations = new IntArrayList();
        IntWorklist blocks = new IntWorklist();
        Arrays.stream(catches).forEach(blocks::add);
        blocks.drain(block -> {
            if (!inner.contains(block)) {
                continuations.add(block);
                return;
            }
            for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
                if (interpretation.selectorRulesOut(block, edge)) {
                    ruledOut.add(edge);
                } else if (function.isOrdinary(edge)) {
                    blocks.add(function.edgeTarget(edge));
                }
            }
        });
        return ruledOut.isEmpty()
                ? HandlerCode.from(catches)
                : new HandlerCode(List.copyOf(ruledOut), blocks.items().toIntArray(), continuations.toIntArray());
    }
}
