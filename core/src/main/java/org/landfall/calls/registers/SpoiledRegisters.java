package org.landfall.calls.registers;

import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.machine.InstructionWalk;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.image.Symbol;
import org.landfall.ir.Abi;
import org.landfall.ir.Decoded;
import org.landfall.ir.FlowKind;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;
import org.landfall.support.Limit;

/**
 * The registers in which no compiler can expect a value to survive a call. A compiler that sees the callee may keep an
 * argument in any register that it leaves alone, so only those that the callee is seen to change count. Thread-safe.
 */
public final class SpoiledRegisters {

    /** Helpers that compilers call under a convention that keeps the arguments. */
    private static final Set<String> PRESERVING = Set.of("mcount", "_mcount", "__fentry__", "__morestack");

    private final Code code;
    private final long all;
    private final Map<Long, Long> byCallee = new ConcurrentHashMap<>();

    public SpoiledRegisters(Code code) {
        this.code = code;
        all = code.abi().callerSaved();
    }

    /**
     * For the call that ends {@code block}. A call through a plain pointer may be a TLS descriptor's, which keeps all.
     */
    long at(FunctionCfg function, int block, WorkerContext worker) {
        long callee = function.onlyCallee(block);
        if (callee == 0) {
            Indirect how = function.indirect(block);
            return how != null && how.rest() == Indirect.Rest.VIRTUAL ? all : 0;
        }
        Long mask = byCallee.get(callee);
        if (mask == null) {
            mask = alongOnePath(callee, worker);
            byCallee.put(callee, mask);
        }
        return mask;
    }

    /** One path into a callee. A register that the path stores before it writes it may be restored. */
    private static final class Path {
        long address;
        long written;
        long saved;
        boolean ended;
    }

    private long alongOnePath(long entry, WorkerContext worker) {
        Path path = new Path();
        path.address = entry;
        InstructionWalk<Path> walk =
                new InstructionWalk<>(worker, Limit.CALLEE_CLOBBERS, InstructionWalk.Revisit.ALWAYS);
        walk.run(entry, path, (instruction, same) -> {
            if (code.image().isCode(path.address) && advance(path, instruction, worker)) {
                walk.next(path.address, path);
            }
            return true;
        });
        Symbol imported = code.image().imports().at(path.address);
        boolean leavesFile = imported != null && !PRESERVING.contains(imported.name());
        // Code without a frame may have been outlined from the caller, and set the arguments for it.
        boolean hasFrame = (path.written & Abi.bit(code.abi().stackPointer())) != 0 && !path.ended;
        return (leavesFile ? all : hasFrame ? path.written & all : 0) & ~path.saved;
    }

    /** Enters calls and passes branches. Returns whether the path goes on. */
    private boolean advance(Path path, Decoded instruction, WorkerContext worker) {
        Ops ops = worker.lowered();
        path.saved |= stored(ops) & ~path.written;
        path.written |= ops.written();
        boolean transfers = instruction.flow == FlowKind.CALL || instruction.flow == FlowKind.JUMP;
        path.ended = !transfers && instruction.flow != FlowKind.NEXT && instruction.flow != FlowKind.BRANCH;
        path.address = transfers ? code.destination(instruction.target, worker) : instruction.next();
        return !path.ended;
    }

    private static long stored(Ops ops) {
        long mask = 0;
        for (int index = 0; index < ops.size(); index++) {
            Op op = ops.op(index);
            if (op == Op.STORE || op == Op.CONSUME) {
                int value = ops.operand(index, op.operands() - 1);
                mask |= ops.op(value) == Op.GET ? Abi.bit(ops.registerOf(value)) : 0;
            }
        }
        return mask;
    }
}
