package org.landfall.calls.registers;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.ir.Abi;
import org.landfall.ir.Decoded;
import org.landfall.ir.FlowKind;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/**
 * Finds the registers that code cannot do without: on every path, their value decides an address or a branch.
 *
 * <p>Copying or storing a register proves nothing, since variadic prologues and alignment pushes do that to registers
 * that hold no argument. Neither does a use on some paths only, which an uninitialised variable can have.
 */
public final class RegisterNeeds {
    /**
     * @param needed the mask of the registers, of those asked about, that every path depends on
     * @param returnsNothing whether the code returns, and no path writes the result register
     */
    public record Needs(long needed, boolean returnsNothing) {
        public static final Needs NONE = new Needs(0, false);
    }

    /** One path, with the registers of the start that each register's whole value now comes from. */
    private static final class Path {
        final long[] sources;
        long address;
        long needed;

        Path(long address, long[] sources, long needed) {
            this.address = address;
            this.sources = sources;
            this.needed = needed;
        }
    }

    private final Code code;
    private final Abi abi;
    private final WorkerContext worker;
    private final Deque<Path> paths = new ArrayDeque<>();
    private long[] values = new long[64];
    private boolean mayGiveResult;
    private boolean returns;

    public RegisterNeeds(Code code, WorkerContext worker) {
        this.code = code;
        this.abi = code.abi();
        this.worker = worker;
    }

    /** Follows the paths from {@code start} side by side, for at most {@code budget} instructions in all. */
    public Needs from(long start, long asked, int budget) {
        long[] sources = new long[abi.registerCount()];
        Arrays.setAll(sources, register -> asked & Abi.bit(register));
        paths.add(new Path(start, sources, 0));
        mayGiveResult = (asked & Abi.bit(abi.result())) != 0;
        returns = false;
        long needed = asked;
        for (int steps = 0; !paths.isEmpty(); steps++) {
            Path path = paths.poll();
            boolean settled = mayGiveResult && (needed & ~path.needed) == 0;
            if (settled || steps >= budget || !code.image().isCode(path.address)) {
                mayGiveResult = true;
                needed &= path.needed;
            } else if (step(path)) {
                paths.add(path);
            } else {
                needed &= path.needed;
            }
        }
        return new Needs(needed, returns && !mayGiveResult);
    }

    /** Returns whether the path goes on. It enters a callee, and ends where that returns. */
    private boolean step(Path path) {
        Decoded instruction = worker.decoder().decode(path.address);
        FlowKind flow = instruction.flow;
        long target = instruction.target;
        if (instruction.conditional) {
            paths.add(new Path(instruction.next(), path.sources.clone(), path.needed));
        }
        path.address = flow == FlowKind.JUMP || flow == FlowKind.CALL ? target : instruction.next();
        run(worker.lowered(), path);
        if (flow == FlowKind.BRANCH) {
            paths.add(new Path(target, path.sources.clone(), path.needed));
        }
        returns |= flow == FlowKind.RETURN;
        boolean local = flow == FlowKind.NEXT || flow == FlowKind.JUMP || flow == FlowKind.BRANCH;
        mayGiveResult |= !local && flow != FlowKind.RETURN;
        return local || flow == FlowKind.CALL;
    }

    private void run(Ops ops, Path path) {
        if (values.length < ops.size()) {
            values = new long[2 * ops.size()];
        }
        for (int index = 0; index < ops.size(); index++) {
            Op op = ops.op(index);
            long first = op.operands() > 0 ? values[ops.operand(index, 0)] : 0;
            long second = op.operands() > 1 ? values[ops.operand(index, 1)] : 0;
            values[index] = switch (op) {
                case GET -> path.sources[ops.registerOf(index)];
                case ADD, SUBTRACT, EQUAL, UNSIGNED_LESS, SIGNED_LESS -> first | second;
                case ZERO_EXTEND, SIGN_EXTEND, TRUNCATE -> first;
                // A mask may drop the old value, as the write to part of a register does.
                case AND -> first & second;
                case OR -> ops.width(index) == 1 ? first | second : 0;
                case XOR -> ops.width(index) == 1 ? first ^ second : 0;
                case MULTIPLY -> isScale(ops, ops.operand(index, 1)) ? first : 0;
                default -> 0;
            };
            if (op == Op.PUT) {
                path.sources[ops.registerOf(index)] = first;
                mayGiveResult |= ops.registerOf(index) == abi.result();
            } else if (op == Op.LOAD || op == Op.STORE || op == Op.TARGET || op == Op.CONDITION) {
                path.needed |= first;
            }
        }
    }

    private static boolean isScale(Ops ops, int index) {
        return ops.op(index) == Op.CONSTANT && ops.constantOf(index) != 0;
    }
}
