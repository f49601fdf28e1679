package org.landfall.isa.x86;

import static org.landfall.isa.x86.Registers.CARRY;
import static org.landfall.isa.x86.Registers.CX;
import static org.landfall.isa.x86.Registers.DI;
import static org.landfall.isa.x86.Registers.PARITY;
import static org.landfall.isa.x86.Registers.SI;
import static org.landfall.isa.x86.Registers.SP;

import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.OpKind;
import java.util.stream.IntStream;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** The string instructions, repeated or not, in either direction. */
record StringOperations(Instruction raw, Operands operands, int wordBits) {
    boolean lower(Ops ops) {
        if (raw.hasSegmentPrefix() || !(usesSource() || usesDestination())) {
            return false;
        }
        switch (raw.getMnemonic()) {
            case Mnemonic.MOVSB, Mnemonic.MOVSW, Mnemonic.MOVSD, Mnemonic.MOVSQ -> move(ops);
            case Mnemonic.STOSB, Mnemonic.STOSW, Mnemonic.STOSD, Mnemonic.STOSQ -> store(ops);
            case Mnemonic.CMPSB, Mnemonic.CMPSW, Mnemonic.CMPSD, Mnemonic.CMPSQ -> compare(ops);
            case Mnemonic.SCASB, Mnemonic.SCASW, Mnemonic.SCASD, Mnemonic.SCASQ -> compare(ops);
            case Mnemonic.LODSB, Mnemonic.LODSW, Mnemonic.LODSD, Mnemonic.LODSQ -> {
                if (repeats()) {
                    return false;
                }
                operands.write(ops, 0, ops.load(operands.memoryWidth(), ops.get(wordBits, SI)));
                advance(ops, count(ops));
            }
            default -> {
                return false;
            }
        }
        return true;
    }

    private boolean usesSource() {
        return raw.hasOpKind(wordBits == 64 ? OpKind.MEMORY_SEG_RSI : OpKind.MEMORY_SEG_ESI);
    }

    private boolean usesDestination() {
        return raw.hasOpKind(wordBits == 64 ? OpKind.MEMORY_ESRDI : OpKind.MEMORY_ESEDI);
    }

    private boolean repeats() {
        return raw.getRepePrefix() || raw.getRepnePrefix();
    }

    private int count(Ops ops) {
        return repeats() ? ops.get(wordBits, CX) : ops.constant(wordBits, 1);
    }

    private int directed(Ops ops, int amount) {
        int negated = ops.binary(Op.SUBTRACT, ops.constant(wordBits, 0), amount);
        return ops.select(ops.getExtra(1, ExtraRegisters.DIRECTION), negated, amount);
    }

    private void move(Ops ops) {
        int count = count(ops);
        ops.apply(
                Op.COPY, operands.memoryWidth(), 0, ops.get(wordBits, DI), ops.get(wordBits, SI), directed(ops, count));
        advance(ops, count);
    }

    private void store(Ops ops) {
        int count = count(ops);
        ops.apply(
                Op.FILL, operands.memoryWidth(), 0, ops.get(wordBits, DI), operands.read(ops, 1), directed(ops, count));
        advance(ops, count);
    }

    private void compare(Ops ops) {
        int count = count(ops);
        // An unbounded search has a count of -1. It is clamped, since the sign of the count gives the direction.
        int limit = ops.select(ops.isNegative(count), ops.constant(wordBits, -1L >>> (65 - wordBits)), count);
        int other = usesSource() ? ops.get(wordBits, SI) : operands.read(ops, 0);
        Op search = usesSource() ? Op.COMPARE_MEMORY : Op.SCAN_MEMORY;
        int element = raw.getRepnePrefix() ? -operands.memoryWidth() : operands.memoryWidth();
        int compared = ops.apply(search, wordBits, element, ops.get(wordBits, DI), other, directed(ops, limit));
        advance(ops, compared);

        int none = ops.isZero(count);
        int[] before = IntStream.rangeClosed(CARRY, PARITY)
                .map(flag -> ops.get(1, flag))
                .toArray();
        int left = usesSource() ? lastElement(ops, SI, none) : other;
        int right = lastElement(ops, DI, none);
        Flags.afterSubtraction(ops, left, right, ops.binary(Op.SUBTRACT, left, right), true);
        for (int flag = CARRY; flag <= PARITY; flag++) {
            ops.put(flag, ops.select(none, before[flag - CARRY], ops.get(1, flag)));
        }
    }

    /** If nothing was compared the pointer may be invalid, so the stack is read in its place. */
    private int lastElement(Ops ops, int pointer, int none) {
        int step = directed(ops, ops.constant(wordBits, operands.memoryWidth() / 8));
        int last = ops.binary(Op.SUBTRACT, ops.get(wordBits, pointer), step);
        return ops.load(operands.memoryWidth(), ops.select(none, ops.get(wordBits, SP), last));
    }

    private void advance(Ops ops, int elements) {
        int distance = directed(ops, ops.withConstant(Op.MULTIPLY, elements, operands.memoryWidth() / 8));
        if (usesSource()) {
            ops.put(SI, ops.binary(Op.ADD, ops.get(wordBits, SI), distance));
        }
        if (usesDestination()) {
            ops.put(DI, ops.binary(Op.ADD, ops.get(wordBits, DI), distance));
        }
        if (repeats()) {
            ops.put(CX, ops.binary(Op.SUBTRACT, ops.get(wordBits, CX), elements));
        }
    }
}
