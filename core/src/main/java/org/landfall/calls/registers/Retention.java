package org.landfall.calls.registers;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.ir.Abi;
import org.landfall.ir.Decoded;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** Decides whether a short callee can keep a pointer that it is given. One that only compares or hashes it cannot. */
public final class Retention extends TrackedValue {
    private static final int MAX_INSTRUCTIONS = 200;

    /** @param holders the mask of the registers that hold the pointer */
    private record Visit(long address, long holders) {}

    private final Abi abi;
    private boolean kept;

    private Retention(Abi abi) {
        this.abi = abi;
    }

    /** Whether the callee may store, call or return what is in one of {@code registers} when it is entered. */
    public static boolean mayKeep(Code code, long entry, long registers, WorkerContext worker) {
        Retention walk = new Retention(code.abi());
        Set<Visit> seen = new HashSet<>();
        Deque<Visit> pending = new ArrayDeque<>(List.of(new Visit(entry, registers)));
        while (!pending.isEmpty() && !walk.kept) {
            Visit visit = pending.pop();
            if (visit.holders() != 0 && seen.add(visit)) {
                if (seen.size() > MAX_INSTRUCTIONS || !code.image().isCode(visit.address())) {
                    return true;
                }
                Decoded instruction = worker.decoder().decode(visit.address());
                walk.follow(instruction, walk.step(worker.lowered(), visit.holders()), pending);
            }
        }
        return walk.kept;
    }

    private void follow(Decoded instruction, long holders, Deque<Visit> pending) {
        Visit next = new Visit(instruction.next(), holders);
        Visit target = new Visit(instruction.target, holders);
        if (instruction.conditional) {
            pending.push(next);
        }
        switch (instruction.flow) {
            case NEXT -> pending.push(next);
            case JUMP -> pending.push(target);
            case BRANCH, CALL -> pending.addAll(List.of(next, target));
            case RETURN -> kept |= (holders & (Abi.bit(abi.result()) | Abi.bit(abi.selectorRegister()))) != 0;
            case TRAP -> {}
            default -> kept |= holders != 0;
        }
    }

    /** A pointer survives a tag or a mask. What is shifted or multiplied is no longer one. */
    @Override
    boolean gives(Ops ops, int index, boolean fromOperand) {
        return switch (ops.op(index)) {
            case SHIFT_LEFT, SHIFT_RIGHT, SIGNED_SHIFT_RIGHT, MULTIPLY -> fromOperand && isIdentity(ops, index);
            default -> fromOperand;
        };
    }

    @Override
    void reaches(Op effect) {
        kept = true;
    }

    private static boolean isIdentity(Ops ops, int index) {
        int amount = ops.operand(index, 1);
        return ops.op(amount) == Op.CONSTANT && ops.constantOf(amount) == (ops.op(index) == Op.MULTIPLY ? 1 : 0);
    }
}
