package org.landfall.values;

import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Map;
import java.util.function.IntPredicate;
import org.landfall.ir.Abi;
import org.landfall.ir.Decoder;
import org.landfall.values.Interpretation.Root;
import org.landfall.values.Interpretation.Start;

/** Starts interpretations of parts of functions. An interpreter belongs to one thread, as its decoder does. */
public final class Interpreter {
    final Abi abi;
    final BlockRunner runner;
    final ConstantMemory memory;
    private final Term[] initial;

    public Interpreter(Decoder decoder, Abi abi, ConstantMemory memory) {
        this.abi = abi;
        this.memory = memory;
        this.runner = new BlockRunner(decoder, abi, memory.littleEndian());
        initial = new Term[abi.registerCount()];
        for (int register = 0; register < initial.length; register++) {
            boolean flag = (abi.flags() & Abi.bit(register)) != 0;
            initial[register] = Terms.initial(register, flag ? 1 : abi.wordBits());
        }
    }

    /** Interprets every block that {@code entry}, the function's first, reaches. */
    public Interpretation whole(FlowGraph graph, CallEffects calls, int entry) {
        return fromEntry(graph, calls, entry, edge -> true);
    }

    /** Interprets the whole function to find the addresses that it materialises. */
    public Mentions mentions(FlowGraph graph, CallEffects calls, int entry) {
        Mentions mentions = new Mentions();
        runner.mentions = mentions;
        try {
            whole(graph, calls, entry);
        } finally {
            runner.mentions = null;
        }
        return mentions;
    }

    /** The addresses that the straight-line code from {@code start} to {@code end} materialises. */
    public Mentions mentions(long start, long end) {
        Mentions mentions = new Mentions();
        runner.mentions = mentions;
        runner.run(start, end, abi.flags(), initialState(), aliasing(true, false));
        runner.mentions = null;
        return mentions;
    }

    /** Interprets from the function's entry over the {@code followed} edges alone. */
    public Interpretation fromEntry(FlowGraph graph, CallEffects calls, int entry, IntPredicate followed) {
        return new Interpretation(this, graph, calls, new Start(entry, Root.ENTRY, null, Map.of()), followed);
    }

    /**
     * Interprets {@code blocks}, which control can enter only at {@code root}, where only {@code constants} are known.
     */
    public Interpretation region(
            FlowGraph graph, CallEffects calls, int root, IntSet blocks, Map<Integer, Long> constants) {
        Start start = new Start(root, Root.ANYWHERE, null, constants);
        return new Interpretation(this, graph, calls, start, edge -> blocks.contains(graph.edgeTarget(edge)));
    }

    /**
     * Interprets a landing pad that received {@code selector}, and leaves out the branches that this rules out.
     *
     * @param constants the registers that hold the same number at every call that unwinds to the pad
     */
    public Interpretation pad(
            FlowGraph graph,
            CallEffects calls,
            int pad,
            int selector,
            Map<Integer, Long> constants,
            IntPredicate followed) {
        return new Interpretation(this, graph, calls, new Start(pad, Root.PAD, selector, constants), followed);
    }

    /** Interprets a landing pad for any selector; {@link Point#selector} then says which ones get to a block. */
    public Interpretation pad(FlowGraph graph, CallEffects calls, int pad, IntPredicate followed) {
        return new Interpretation(this, graph, calls, new Start(pad, Root.PAD, null, Map.of()), followed);
    }

    /** Runs stretches of code one after another, as given by pairs of start and end addresses. */
    public Point trace(long... bounds) {
        State state = initialState();
        Aliasing aliasing = aliasing(true, false);
        // A trace can be nested in another function's interpretation, and must not add to its mentions.
        Mentions suspended = runner.mentions;
        runner.mentions = null;
        for (int index = 0; index < bounds.length; index += 2) {
            runner.run(bounds[index], bounds[index + 1], 0, state, aliasing);
        }
        runner.mentions = suspended;
        return new Point(this, state);
    }

    Term initial(int register) {
        return initial[register];
    }

    State initialState() {
        return new State(initial.clone());
    }

    Aliasing aliasing(boolean fromEntry, boolean inPad) {
        return new Aliasing(initial[abi.stackPointer()], fromEntry, inPad ? initial[abi.selectorRegister()] : null);
    }
}
