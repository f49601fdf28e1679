package org.landfall.cfg;

import it.unimi.dsi.fastutil.ints.IntArraySet;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.landfall.values.Interpretation;
import org.landfall.values.Point;

/** Answers questions about one function's values, from as little of the function as each one needs. */
public final class FunctionValues {
    private static final int MAX_CHAIN = 4;
    private static final int NONE = -1;
    private static final int SEVERAL = -2;

    private final Function function;
    private final Toolbox tools;
    private final Effects effects;
    private int @Nullable [] predecessors;
    private @Nullable Interpretation whole;

    public FunctionValues(Code code, Function function, Toolbox tools) {
        this.function = function;
        this.tools = tools;
        this.effects = new Effects(code, function, tools);
    }

    /** The state at the end of {@code block}, from the smallest region that {@code suffices}, else from the entry. */
    public Point at(int block, Predicate<Point> suffices) {
        Point point = near(block, suffices);
        return suffices.test(point) ? point : fromEntry(block);
    }

    /** The state from the block alone if that {@code suffices}, else from the few blocks that must run before it. */
    public Point near(int block, Predicate<Point> suffices) {
        Point point = within(block, 1);
        return suffices.test(point) || onlyPredecessor(block) < 0 ? point : within(block, MAX_CHAIN);
    }

    /** The state at the end of {@code block}, over all paths from the entry. */
    public Point fromEntry(int block) {
        Point point = whole().at(block);
        return point == null ? within(block, MAX_CHAIN) : point;
    }

    public Interpretation whole() {
        if (whole == null) {
            whole = tools.interpreter().whole(function, effects, function.entryBlock());
        }
        return whole;
    }

    /** The state at the end of {@code block}, from the blocks that must run just before it. */
    private Point within(int block, int length) {
        IntSet chain = new IntArraySet(length);
        int root = block;
        while (chain.size() + 1 < length
                && onlyPredecessor(root) >= 0
                && onlyPredecessor(root) != block
                && chain.add(root)) {
            root = onlyPredecessor(root);
        }
        chain.remove(root);
        return Objects.requireNonNull(
                tools.interpreter().region(function, effects, root, chain).at(block));
    }

    private int onlyPredecessor(int block) {
        if (predecessors == null) {
            predecessors = predecessors();
        }
        return predecessors[block];
    }

    private int[] predecessors() {
        int[] only = new int[function.blockCount()];
        Arrays.fill(only, NONE);
        only[function.entryBlock()] = SEVERAL;
        for (int block = 0; block < only.length; block++) {
            for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
                int target = function.edgeTarget(edge);
                only[target] = only[target] == NONE ? block : SEVERAL;
            }
        }
        return only;
    }
}
