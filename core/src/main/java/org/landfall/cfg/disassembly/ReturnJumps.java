package org.landfall.cfg.disassembly;

import java.util.stream.IntStream;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.query.StackHeights;
import org.landfall.cfg.survey.Fragment;
import org.landfall.ir.Abi;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;
import org.landfall.values.Term;

/** Recognises a return that is a jump, because the instructions just before it replace the return address. */
final class ReturnJumps {
    /** How many instructions before the return are read. */
    static final int WINDOW = 6;

    private ReturnJumps() {}

    /** {@code before} holds the addresses of the instructions that run before the return, the nearest first. */
    static boolean isJump(long site, long[] before, Code code, WorkerContext worker) {
        Abi abi = code.abi();
        for (long address : before) {
            worker.decoder().decode(address);
            Ops ops = worker.lowered();
            if (abi.linkRegister() >= 0 && (ops.written() & Abi.bit(abi.linkRegister())) != 0) {
                // Epilogues reload the link register in many ways, but never with a constant.
                return !has(ops, Op.LOAD)
                        && target(before[before.length - 1], site, worker).is(Term.Kind.CONSTANT);
            } else if (abi.linkRegister() < 0 && (ops.written() & Abi.bit(abi.stackPointer())) != 0) {
                return has(ops, Op.STORE) && !restoresReturnAddress(address, site, code, worker);
            } else if (abi.linkRegister() < 0 && has(ops, Op.STORE) && reads(ops, abi.stackPointer())) {
                // A barrier such as "lock or [rsp], 0" stores there too, but no register and no constant.
                Term target = target(address, site, worker).unwrapped();
                return target.is(Term.Kind.INITIAL) || target.is(Term.Kind.CONSTANT);
            }
        }
        return false;
    }

    private static Term target(long start, long site, WorkerContext worker) {
        return worker.interpreter()
                .trace(start, worker.decoder().decode(site).next())
                .target()
                .term();
    }

    private static boolean has(Ops ops, Op wanted) {
        for (int index = 0; index < ops.size(); index++) {
            if (ops.op(index) == wanted) {
                return true;
            }
        }
        return false;
    }

    private static boolean reads(Ops ops, int register) {
        return IntStream.range(0, ops.size())
                .anyMatch(index -> ops.op(index) == Op.GET && ops.registerOf(index) == register);
    }

    /** {@code vfork} keeps its return address in a register, and pushes it back into the same slot. */
    private static boolean restoresReturnAddress(long push, long site, Code code, WorkerContext worker) {
        Fragment fragment = code.survey().fragmentAt(site);
        return fragment != null
                && target(push, site, worker).unwrapped().is(Term.Kind.INITIAL)
                && StackHeights.of(fragment, code, worker).at(site) == 0;
    }
}
