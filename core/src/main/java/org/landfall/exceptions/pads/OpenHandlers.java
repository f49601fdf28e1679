package org.landfall.exceptions.pads;

import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.ir.EdgeKind;
import org.landfall.runtime.FunctionModels;
import org.landfall.runtime.Role;
import org.landfall.support.Fixpoint;

/**
 * Which handler is the innermost open one at each block, relative to the function's entry. The caught stack is kept as
 * a graph: below a handler lies whatever was innermost where it began.
 */
public final class OpenHandlers {
    /** The number of the innermost handler that was open when the function was called, if any. */
    public static final int CALLERS = 0;

    private static final int[] ONLY_CALLERS = {CALLERS};

    /** The call that begins a handler, and the edges after it that belong to other clauses. */
    private record Handler(int block, List<Integer> ruledOut) {}

    private final FunctionCfg function;
    private final FunctionModels models;
    private final List<Handler> handlers = new ArrayList<>(0);
    private final Map<Handler, Integer> numbers = new HashMap<>(0);
    private final Int2ObjectOpenHashMap<BitSet> begunAt = new Int2ObjectOpenHashMap<>(0);
    private final Int2ObjectOpenHashMap<BitSet> barredFrom = new Int2ObjectOpenHashMap<>(0);
    private final IntArrayList closers = new IntArrayList(0);
    private @Nullable BitSet[] innermost = new BitSet[0];

    OpenHandlers(FunctionCfg function, FunctionModels models, Collection<PadOutcome> outcomes) {
        this.function = function;
        this.models = models;
        for (int block = 0; block < function.blockCount(); block++) {
            Role role = role(block);
            if (role == Role.BEGIN_CATCH) {
                add(new Handler(block, List.of()));
            } else if (role == Role.END_CATCH) {
                closers.add(block);
            }
        }
        for (PadOutcome outcome : outcomes) {
            for (int block : outcome.catches()) {
                add(new Handler(block, outcome.handler().ruledOut()));
            }
        }
        if (!handlers.isEmpty()) {
            solve();
        }
    }

    private void add(Handler handler) {
        int number = handlers.size() + 1;
        if (numbers.putIfAbsent(handler, number) == null) {
            handlers.add(handler);
            begunAt.computeIfAbsent(handler.block(), key -> new BitSet()).set(number);
            for (int edge : handler.ruledOut()) {
                barredFrom.computeIfAbsent(edge, key -> new BitSet()).set(number);
            }
        }
    }

    /** The numbers of the handlers that can be innermost at {@code block}, in ascending order. */
    public int[] at(int block) {
        BitSet set = handlers.isEmpty() ? null : innermost[block];
        return set == null ? ONLY_CALLERS : set.stream().toArray();
    }

    /** The number of the handler that {@code outcome} begins at {@code block}. */
    public int numberOf(int block, PadOutcome outcome) {
        return numbers.getOrDefault(new Handler(block, outcome.handler().ruledOut()), CALLERS);
    }

    public int beginningOf(int handler) {
        return handlers.get(handler - 1).block();
    }

    private Role role(int block) {
        return function.calleeCount(block) == 1 ? models.roleAt(function.onlyCallee(block)) : Role.NONE;
    }

    private void solve() {
        innermost = new BitSet[function.blockCount()];
        Fixpoint pending = new Fixpoint(0);
        merge(function.entryBlock(), onlyCallers(), pending);
        pending.run(block -> {
            BitSet before = innermost[block];
            if (before != null) {
                passOn(block, role(block) == Role.END_CATCH ? below(before) : before, pending);
            }
        });
    }

    private void passOn(int block, BitSet open, Fixpoint pending) {
        for (int edge = function.firstEdge(block); edge < function.firstEdge(block + 1); edge++) {
            BitSet along = function.edgeKind(edge) == EdgeKind.UNWIND ? open : begunAt.getOrDefault(block, open);
            if (barredFrom.containsKey(edge)) {
                along = (BitSet) along.clone();
                along.andNot(barredFrom.get(edge));
            }
            if (!along.isEmpty()) {
                merge(function.edgeTarget(edge), along, pending);
            }
        }
    }

    private static BitSet onlyCallers() {
        BitSet set = new BitSet();
        set.set(CALLERS);
        return set;
    }

    private BitSet below(BitSet open) {
        BitSet result = new BitSet();
        for (int handler = open.nextSetBit(0); handler >= 0; handler = open.nextSetBit(handler + 1)) {
            BitSet under = handler == CALLERS ? onlyCallers() : innermost[beginningOf(handler)];
            if (under != null) {
                result.or(under);
            }
        }
        return result;
    }

    /** Sets are shared between blocks, and never changed once stored. */
    private void merge(int block, BitSet arriving, Fixpoint pending) {
        BitSet known = innermost[block];
        BitSet union = arriving;
        if (known != null) {
            union = (BitSet) known.clone();
            union.or(arriving);
        }
        if (!union.equals(known)) {
            innermost[block] = union;
            pending.add(block);
            if (known != null && begunAt.containsKey(block)) {
                closers.forEach((int closer) -> pending.add(closer));
            }
        }
    }
}
