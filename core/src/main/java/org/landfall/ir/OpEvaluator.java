package org.landfall.ir;

import org.jspecify.annotations.Nullable;

/** Runs straight-line operations over a domain of values, which a subclass gives. It belongs to one thread. */
public abstract class OpEvaluator<V> {
    private static final Ops NO_OPS = new Ops();

    /** The operations that are being run. */
    protected Ops ops = NO_OPS;

    private Object[] values = new Object[0];

    /** The value of the get at {@code index}. */
    protected abstract V read(int register, int index);

    /** Carries out the put at {@code index}. */
    protected abstract void write(int register, V value, int index);

    /** The value of any other operation that has one. */
    protected abstract V compute(Op op, int index);

    /** Carries out any other effect. */
    protected abstract void perform(Op op, int index);

    /** Runs those of {@code operations} that are {@code needed}, or all if that is null. */
    protected final void evaluate(Ops operations, boolean @Nullable [] needed) {
        evaluate(operations, 0, operations.size(), needed);
    }

    /** The same for the operations from {@code first} up to {@code end}. */
    protected final void evaluate(Ops operations, int first, int end, boolean @Nullable [] needed) {
        ops = operations;
        if (values.length < ops.size()) {
            values = new Object[2 * ops.size()];
        }
        for (int index = first; index < end; index++) {
            Op op = ops.op(index);
            if (needed != null && !needed[index]) {
                continue;
            }
            if (op == Op.GET) {
                values[index] = read(ops.registerOf(index), index);
            } else if (op == Op.PUT) {
                write(ops.registerOf(index), operand(index, 0), index);
            } else if (op.isEffect()) {
                perform(op, index);
            } else {
                values[index] = compute(op, index);
            }
        }
    }

    @SuppressWarnings("unchecked") // Only values of the domain are stored.
    protected final V operand(int index, int position) {
        return (V) values[ops.operand(index, position)];
    }
}
