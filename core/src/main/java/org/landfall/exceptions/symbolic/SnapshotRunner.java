package org.landfall.exceptions.symbolic;

import java.util.LinkedHashSet;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.landfall.ir.Decoder;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;
import org.landfall.support.Range;
import org.landfall.values.Term;
import org.landfall.values.TermRunner;
import org.landfall.values.Terms;

/** Runs the instructions of a block on a {@link Snapshot}. */
final class SnapshotRunner extends TermRunner {
    /** What a string instruction is taken to write. */
    private static final int UNSIZED_WRITE = 256;

    private final Symbolism symbols;
    private Snapshot state;
    private @Nullable Term calleesFrame;

    /** The addresses in the frame that have been put in memory, through which any callee may write. */
    final Set<Term> escaped = new LinkedHashSet<>();

    /** Of the block that ran last. */
    @Nullable
    Term condition;

    SnapshotRunner(Decoder decoder, Snapshot first) {
        super(decoder, Ops.withCopiesAndFlags());
        symbols = first.symbols;
        state = first;
    }

    void run(long start, long end, long dead, Snapshot changed) {
        state = changed;
        condition = null;

        runCode(start, end, dead);
    }

    /** Runs a callee that goes straight to its return. What it leaves in its own frame has not escaped. */
    void runCallee(Range body, Snapshot changed) {
        Term top = changed.registers[symbols.abi.stackPointer()];
        calleesFrame = top == null ? null : top.unwrapped();
        run(body.start(), body.end(), 0, changed);
        calleesFrame = null;
    }

    @Override
    protected Term read(int register, int index) {
        Term value = state.registers[register];
        if (value == null) {
            value = symbols.fresh(ops.width(index));
            state.registers[register] = value;
        }
        return value;
    }

    @Override
    protected void write(int register, Term value, int index) {
        state.registers[register] = value;
    }

    @Override
    protected Term compute(Op op, int index) {
        int width = ops.width(index);
        return switch (op) {
            case LOAD -> width > Long.SIZE ? symbols.fresh(width) : state.store.read(operand(index, 0), width / 8);
            case UNKNOWN -> symbols.fresh(width);
            case GET_EXTRA -> state.extras.computeIfAbsent(ops.registerOf(index), (int word) -> symbols.fresh(width));
            case SELECT -> symbols.choice(symbols.decided(operand(index, 0)), operand(index, 1), operand(index, 2));
            default -> Terms.truncate(arithmetic(op, index), width);
        };
    }

    @Override
    protected void perform(Op op, int index) {
        switch (op) {
            case STORE -> store(state, operand(index, 0), ops.width(index) / 8, operand(index, 1));
            case CLOBBER ->
                state.store.blur(operand(index, 0), ops.constantOf(index) == 0 ? UNSIZED_WRITE : ops.constantOf(index));
            case PUT_EXTRA -> state.extras.put(ops.registerOf(index), operand(index, 0));
            case TARGET -> state.target = operand(index, 0);
            case CONDITION -> condition = operand(index, 0);
            default -> {}
        }
    }

    void store(Snapshot changed, Term address, int size, Term value) {
        if (size > Long.BYTES) {
            changed.store.blur(address, size);
            return;
        }
        changed.store.write(address, size, value);
        if (symbols.isFrame(value.unwrapped().base())
                && !isOwnBuffer(address.unwrapped(), value.unwrapped())
                && !isCallees(address.unwrapped())) {
            escaped.add(value);
        }
    }

    private boolean isCallees(Term address) {
        Term top = calleesFrame;
        return top != null && address.base().equals(top.base()) && address.offset() < top.offset();
    }

    /** A short string points into itself. */
    private boolean isOwnBuffer(Term address, Term value) {
        return address.base().equals(value.base()) && value.offset() - address.offset() == 2L * symbols.abi.wordSize();
    }
}
