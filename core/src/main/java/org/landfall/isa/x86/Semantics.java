package org.landfall.isa.x86;

import static org.landfall.isa.x86.Registers.AX;
import static org.landfall.isa.x86.Registers.BP;
import static org.landfall.isa.x86.Registers.CARRY;
import static org.landfall.isa.x86.Registers.CX;
import static org.landfall.isa.x86.Registers.DX;
import static org.landfall.isa.x86.Registers.R11;
import static org.landfall.isa.x86.Registers.SP;

import com.github.icedland.iced.x86.ConditionCode;
import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.OpKind;
import com.github.icedland.iced.x86.Register;
import com.github.icedland.iced.x86.info.InstructionInfoFactory;
import org.jspecify.annotations.Nullable;
import org.landfall.ir.FlowKind;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** Translates integer and control-flow instructions to the IR, and leaves the rest to {@link Clobbers}. */
final class Semantics {
    private final Instruction raw;
    private final int wordBits;
    private final Operands operands;
    private final WordCopies copies;
    private @Nullable Clobbers clobbers;
    private @Nullable ExactSemantics exact;

    Semantics(Instruction raw, int wordBits) {
        this.raw = raw;
        this.wordBits = wordBits;
        this.operands = new Operands(raw, wordBits);
        this.copies = new WordCopies(raw, operands, wordBits);
    }

    void lower(Ops ops, FlowKind flow) {
        if (ops.isExact() && exact().lower(ops, flow)) {
            return;
        }
        switch (flow) {
            case NEXT -> {
                boolean lowered = operands.allInteger() ? lowerInteger(ops) : ops.followsCopies() && copies.lower(ops);
                if (!lowered) {
                    clobber(ops);
                }
            }
            case JUMP, INDIRECT_JUMP -> ops.target(destination(ops));
            case BRANCH -> branch(ops);
            case CALL, INDIRECT_CALL -> call(ops);
            case RETURN -> ret(ops);
            case SYSTEM_CALL -> systemCall(ops);
            case BREAKPOINT, TRAP, INVALID -> {}
        }
    }

    private ExactSemantics exact() {
        if (exact == null) {
            exact = new ExactSemantics(raw, operands, this, wordBits);
        }
        return exact;
    }

    private void clobber(Ops ops) {
        if (clobbers == null) {
            clobbers = new Clobbers(raw, operands, wordBits, new InstructionInfoFactory());
        }
        clobbers.lower(ops);
    }

    boolean lowerInteger(Ops ops) {
        switch (raw.getMnemonic()) {
            case Mnemonic.NOP, Mnemonic.ENDBR32, Mnemonic.ENDBR64 -> {}
            case Mnemonic.MOV -> operands.write(ops, 0, operands.read(ops, 1));
            case Mnemonic.MOVZX -> assign(ops, ops.resize(operands.width(0), operands.read(ops, 1)));
            case Mnemonic.MOVSX, Mnemonic.MOVSXD ->
                assign(ops, ops.signExtend(operands.width(0), operands.read(ops, 1)));
            case Mnemonic.LEA -> assign(ops, ops.resize(operands.width(0), operands.offset(ops)));
            case Mnemonic.XCHG -> exchange(ops);
            case Mnemonic.PUSH -> push(ops, operands.read(ops, 0));
            case Mnemonic.POP -> assign(ops, pop(ops, operands.width(0)));
            case Mnemonic.LEAVE -> leave(ops);
            case Mnemonic.CBW -> widenAccumulator(ops, Register.AL, Register.AX);
            case Mnemonic.CWDE -> widenAccumulator(ops, Register.AX, Register.EAX);
            case Mnemonic.CDQE -> widenAccumulator(ops, Register.EAX, Register.RAX);
            case Mnemonic.CDQ -> spreadSign(ops, 32);
            case Mnemonic.CQO -> spreadSign(ops, 64);
            default -> {
                return lowerArithmetic(ops) || lowerConditional(ops);
            }
        }
        return true;
    }

    private boolean lowerArithmetic(Ops ops) {
        switch (raw.getMnemonic()) {
            case Mnemonic.ADD -> add(ops, operands.read(ops, 1), true);
            case Mnemonic.INC -> add(ops, ops.constant(operands.width(0), 1), false);
            case Mnemonic.SUB -> assign(ops, subtract(ops, source(ops, 0), source(ops, 1), true));
            case Mnemonic.DEC -> assign(ops, subtract(ops, source(ops, 0), ops.constant(operands.width(0), 1), false));
            case Mnemonic.NEG -> assign(ops, subtract(ops, ops.constant(operands.width(0), 0), source(ops, 0), true));
            case Mnemonic.CMP -> subtract(ops, source(ops, 0), source(ops, 1), true);
            case Mnemonic.ADC -> withCarry(ops, Op.ADD);
            case Mnemonic.SBB -> withCarry(ops, Op.SUBTRACT);
            case Mnemonic.AND -> assign(ops, logic(ops, Op.AND));
            case Mnemonic.OR -> assign(ops, logic(ops, Op.OR));
            case Mnemonic.XOR -> assign(ops, logic(ops, Op.XOR));
            case Mnemonic.TEST -> logic(ops, Op.AND);
            case Mnemonic.NOT -> assign(ops, ops.not(operands.read(ops, 0)));
            case Mnemonic.SHL, Mnemonic.SAL -> shift(ops, Op.SHIFT_LEFT);
            case Mnemonic.SHR -> shift(ops, Op.SHIFT_RIGHT);
            case Mnemonic.SAR -> shift(ops, Op.SIGNED_SHIFT_RIGHT);
            case Mnemonic.ROL -> rotate(ops, Op.SHIFT_LEFT, Op.SHIFT_RIGHT);
            case Mnemonic.ROR -> rotate(ops, Op.SHIFT_RIGHT, Op.SHIFT_LEFT);
            case Mnemonic.IMUL -> multiply(ops);
            default -> {
                return false;
            }
        }
        return true;
    }

    /** {@code setcc} has one operand and {@code cmovcc} two. */
    private boolean lowerConditional(Ops ops) {
        if (raw.getConditionCode() == ConditionCode.NONE || raw.getOpCount() > 2) {
            return false;
        }
        int holds = Flags.condition(ops, raw.getConditionCode());
        if (raw.getOpCount() == 1) {
            assign(ops, ops.resize(8, holds));
        } else {
            assign(ops, ops.select(holds, operands.read(ops, 1), operands.read(ops, 0)));
        }
        return true;
    }

    private void assign(Ops ops, int value) {
        operands.write(ops, 0, value);
    }

    /** xor, sub and sbb of a register with itself do not depend on its value, so it is read as zero. */
    private int source(Ops ops, int operand) {
        int mnemonic = raw.getMnemonic();
        boolean cancels = mnemonic == Mnemonic.XOR || mnemonic == Mnemonic.SUB || mnemonic == Mnemonic.SBB;
        return cancels && operands.sameRegisterTwice()
                ? ops.constant(operands.width(0), 0)
                : operands.read(ops, operand);
    }

    private void add(Ops ops, int right, boolean setsCarry) {
        int left = operands.read(ops, 0);
        int sum = ops.binary(Op.ADD, left, right);
        Flags.afterAddition(ops, left, right, sum, setsCarry);
        assign(ops, sum);
    }

    private int subtract(Ops ops, int left, int right, boolean setsCarry) {
        int difference = ops.binary(Op.SUBTRACT, left, right);
        Flags.afterSubtraction(ops, left, right, difference, setsCarry);
        return difference;
    }

    private void withCarry(Ops ops, Op op) {
        int carry = ops.resize(operands.width(0), ops.get(1, CARRY));
        int left = source(ops, 0);
        int right = source(ops, 1);
        int result = ops.binary(op, ops.binary(op, left, right), carry);
        assign(ops, result);
        if (ops.isExact()) {
            ExactFlags.afterCarry(ops, op, left, right, result);
        } else {
            Flags.clobber(ops, raw.getRflagsModified());
        }
    }

    private int logic(Ops ops, Op op) {
        int result = ops.binary(op, source(ops, 0), source(ops, 1));
        Flags.afterLogic(ops, result);
        return result;
    }

    private void shift(Ops ops, Op op) {
        int value = operands.read(ops, 0);
        int count = operands.shiftCount(ops, 1);
        int result = ops.binary(op, value, count);
        assign(ops, result);
        if (ops.isExact()) {
            ExactFlags.afterShift(ops, op, value, count, result);
        } else {
            Flags.clobber(ops, raw.getRflagsModified());
        }
    }

    private void rotate(Ops ops, Op forwards, Op backwards) {
        int width = operands.width(0);
        int value = operands.read(ops, 0);
        int written = operands.shiftCount(ops, 1);
        int count = ops.withConstant(Op.AND, written, width - 1);
        int rest = ops.binary(Op.SUBTRACT, ops.constant(width, width), count);
        int result = ops.binary(Op.OR, ops.binary(forwards, value, count), ops.binary(backwards, value, rest));
        assign(ops, result);
        if (ops.isExact()) {
            ExactFlags.afterRotation(ops, forwards, written, result);
        } else {
            Flags.clobber(ops, raw.getRflagsModified());
        }
    }

    private void multiply(Ops ops) {
        int count = raw.getOpCount();
        if (count == 1) {
            clobber(ops);
            return;
        }
        int left = operands.read(ops, count - 2);
        int right = operands.read(ops, count - 1);
        assign(ops, ops.binary(Op.MULTIPLY, left, right));
        if (ops.isExact()) {
            ExactFlags.wideProduct(ops, true, left, right);
        } else {
            Flags.clobber(ops, raw.getRflagsModified());
        }
    }

    /** A memory operand is always the first. It is written first, before a register of its address can change. */
    private void exchange(Ops ops) {
        int first = operands.read(ops, 0);
        int second = operands.read(ops, 1);
        operands.write(ops, 0, second);
        operands.write(ops, 1, first);
    }

    private void widenAccumulator(Ops ops, int from, int to) {
        operands.writeRegister(ops, to, ops.signExtend(8 * Register.getSize(to), operands.readRegister(ops, from)));
    }

    private void spreadSign(Ops ops, int width) {
        int value = ops.resize(width, ops.get(wordBits, AX));
        ops.put(DX, ops.resize(wordBits, ops.withConstant(Op.SIGNED_SHIFT_RIGHT, value, width - 1)));
    }

    private void push(Ops ops, int value) {
        int moved = raw.getStackPointerIncrement();
        int top = ops.withConstant(Op.ADD, ops.get(wordBits, SP), moved);
        ops.store(top, ops.resize(-8 * moved, value));
        ops.put(SP, top);
    }

    private int pop(Ops ops, int width) {
        int top = ops.get(wordBits, SP);
        int value = ops.load(width, top);
        ops.put(SP, ops.withConstant(Op.ADD, top, width / 8));
        return value;
    }

    private void leave(Ops ops) {
        ops.put(SP, ops.get(wordBits, BP));
        ops.put(BP, pop(ops, wordBits));
    }

    int destination(Ops ops) {
        if (raw.isJmpNearIndirect() || raw.isCallNearIndirect()) {
            return ops.resize(wordBits, operands.read(ops, 0));
        }
        boolean near = raw.getOp0Kind() >= OpKind.NEAR_BRANCH16 && raw.getOp0Kind() <= OpKind.NEAR_BRANCH64;
        return near ? ops.address(wordBits, raw.getNearBranchTarget()) : ops.unknown(wordBits);
    }

    private void branch(Ops ops) {
        if (raw.isJccShortOrNear()) {
            ops.condition(Flags.condition(ops, raw.getConditionCode()));
        } else {
            clobber(ops);
            ops.condition(ops.unknown(1));
        }
        ops.target(destination(ops));
    }

    private void call(Ops ops) {
        int callee = destination(ops);
        push(ops, ops.address(wordBits, raw.getNextIP()));
        ops.target(callee);
    }

    private void ret(Ops ops) {
        int top = ops.get(wordBits, SP);
        ops.target(ops.load(wordBits, top));
        ops.put(SP, ops.withConstant(Op.ADD, top, raw.getStackPointerIncrement()));
    }

    /** Leaves the call's number in rax for the analyses, which apply the kernel's result as they do a callee's. */
    private void systemCall(Ops ops) {
        if (raw.getMnemonic() == Mnemonic.SYSCALL) {
            ops.put(CX, ops.unknown(wordBits));
            ops.put(R11, ops.unknown(wordBits));
        }
    }
}
