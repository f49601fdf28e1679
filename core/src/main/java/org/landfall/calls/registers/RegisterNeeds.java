package org.landfall.calls.registers;

import java.util.Arrays;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.machine.InstructionWalk;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.ir.Abi;
import org.landfall.ir.Decoded;
import org.landfall.ir.FlowKind;
import org.landfall.ir.Op;
import org.landfall.ir.OpEvaluator;
import org.landfall.support.Limit;

/**
 * Finds the registers that code cannot do without: on every path, their value decides an address or a branch.
 *
 * <p>Copying or storing a register proves nothing, since variadic prologues and alignment pushes do that to registers
 * that hold no argument. Neither does a use on some paths only, which an uninitialised variable can have.
 *
 * <p>A value is the mask of the registers at the start that it wholly comes from. It is boxed once, and then shared.
 */
public final class RegisterNeeds extends OpEvaluator<Long> {
    private static final Long NOTHING = 0L;

    /**
     * What code needs of its registers.
     *
     * @param needed the mask of the registers, of those asked about, that every path depends on
     * @param returnsNothing whether the code returns, and no path writes the result register
     */
    public record Needs(long needed, boolean returnsNothing) {
        public static final Needs NONE = new Needs(0, false);
    }

    /** One path: the value of each register, and the registers that it has needed so far. */
    private static final class Path {
        final Long[] sources;
        long needed;

        Path(Long[] sources, long needed) {
            this.sources = sources;
            this.needed = needed;
        }

        Path copy() {
            return new Path(sources.clone(), needed);
        }
    }

    private final Code code;
    private final WorkerContext worker;
    private final long asked;
    private final Path start;
    private final InstructionWalk<Path> walk;
    private Path path;
    private long needed;
    private boolean mayGiveResult;
    private boolean returns;

    /** @param asked the mask of the registers of interest */
    public RegisterNeeds(Code code, long asked, WorkerContext worker) {
        this.code = code;
        this.worker = worker;
        this.asked = asked;
        start = new Path(new Long[code.abi().registerCount()], 0);
        Arrays.setAll(start.sources, register -> asked & Abi.bit(register));
        path = start;
        walk = new InstructionWalk<>(worker, Limit.ARGUMENT_USE, InstructionWalk.Revisit.ALWAYS);
    }

    /** Follows the paths from {@code address} side by side, for at most {@code window} instructions in all. */
    public Needs from(long address, int window) {
        needed = asked;
        mayGiveResult = (asked & Abi.bit(code.abi().result())) != 0;
        returns = false;
        walk.run(address, start.copy(), window, this::step);
        walk.abandon(this::giveUp);
        return new Needs(needed, returns && !mayGiveResult);
    }

    private void giveUp(Path unfinished) {
        mayGiveResult = true;
        needed &= unfinished.needed;
    }

    /** A path enters a callee, and ends where that returns. */
    private boolean step(Decoded instruction, Path next) {
        path = next;
        if ((mayGiveResult && (needed & ~path.needed) == 0) || !code.image().isCode(instruction.address)) {
            giveUp(path);
            return true;
        } else if (instruction.conditional) {
            walk.later(instruction.next(), path.copy());
        }
        FlowKind flow = instruction.flow;
        evaluate(worker.lowered(), null);
        if (flow == FlowKind.BRANCH) {
            walk.later(instruction.target, path.copy());
        }
        returns |= flow == FlowKind.RETURN;
        boolean local = flow == FlowKind.NEXT || flow == FlowKind.JUMP || flow == FlowKind.BRANCH;
        mayGiveResult |= !local && flow != FlowKind.RETURN;
        if (local || flow == FlowKind.CALL) {
            walk.later(flow == FlowKind.JUMP || flow == FlowKind.CALL ? instruction.target : instruction.next(), path);
        } else {
            needed &= path.needed;
        }
        return true;
    }

    @Override
    protected Long read(int register, int index) {
        return path.sources[register];
    }

    @Override
    protected void write(int register, Long value, int index) {
        path.sources[register] = value;
        mayGiveResult |= register == code.abi().result();
    }

    @Override
    protected Long compute(Op op, int index) {
        if (op == Op.LOAD) {
            perform(op, index);
        }
        return switch (op) {
            case ADD, SUBTRACT, EQUAL, UNSIGNED_LESS, SIGNED_LESS -> either(index);
            case ZERO_EXTEND, SIGN_EXTEND, TRUNCATE -> operand(index, 0);
            // A mask may drop the old value, as the write to part of a register does.
            case AND -> Long.valueOf(operand(index, 0) & operand(index, 1));
            case OR -> ops.width(index) == 1 ? either(index) : NOTHING;
            case XOR -> ops.width(index) == 1 ? Long.valueOf(operand(index, 0) ^ operand(index, 1)) : NOTHING;
            case MULTIPLY -> isScale(ops.operand(index, 1)) ? operand(index, 0) : NOTHING;
            default -> NOTHING;
        };
    }

    @Override
    protected void perform(Op op, int index) {
        if (op == Op.LOAD || op == Op.STORE || op == Op.TARGET || op == Op.CONDITION) {
            path.needed |= operand(index, 0);
        }
    }

    private Long either(int index) {
        return operand(index, 1) == 0 ? operand(index, 0) : Long.valueOf(operand(index, 0) | operand(index, 1));
    }

    private boolean isScale(int index) {
        return ops.op(index) == Op.CONSTANT && ops.constantOf(index) != 0;
    }
}
