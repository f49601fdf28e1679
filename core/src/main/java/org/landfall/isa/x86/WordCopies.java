package org.landfall.isa.x86;

import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.Mnemonic;
import com.github.icedland.iced.x86.OpKind;
import com.github.icedland.iced.x86.Register;
import java.util.Arrays;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** The vector and string instructions that compilers copy pointers with, for a buffer that follows copies. */
record WordCopies(Instruction raw, Operands operands, int wordBits) {
    private static final int HALF = 8;
    private static final int WORDS_PER_REGISTER = 16;

    /** Returns whether the instruction needs no other operations. */
    boolean lower(Ops ops) {
        if (raw.isStringInstruction()) {
            copyBlock(ops);
            return false;
        } else if (move(ops) || combine(ops)) {
            return true;
        } else if (isVector(0)) {
            write(ops, new int[0]);
        }
        return false;
    }

    private void copyBlock(Ops ops) {
        boolean moves = raw.getMnemonic() == Mnemonic.MOVSQ || raw.getMnemonic() == Mnemonic.MOVSD;
        if (moves && raw.getRepePrefix()) {
            int to = ops.get(wordBits, Registers.DI);
            int from = ops.get(wordBits, Registers.SI);
            ops.apply(Op.COPY, operands.memoryWidth(), 0, to, from, ops.get(wordBits, Registers.CX));
        }
    }

    private boolean move(Ops ops) {
        switch (raw.getMnemonic()) {
            case Mnemonic.MOVAPS,
                    Mnemonic.MOVAPD,
                    Mnemonic.MOVUPS,
                    Mnemonic.MOVUPD,
                    Mnemonic.MOVDQA,
                    Mnemonic.MOVDQU,
                    Mnemonic.VMOVAPS,
                    Mnemonic.VMOVAPD,
                    Mnemonic.VMOVUPS,
                    Mnemonic.VMOVUPD,
                    Mnemonic.VMOVDQA,
                    Mnemonic.VMOVDQU,
                    Mnemonic.VMOVDQA64,
                    Mnemonic.VMOVDQU64,
                    Mnemonic.VMOVDQU8 -> write(ops, read(ops, 1, 0, operands.width(0) / Byte.SIZE));
            case Mnemonic.MOVQ, Mnemonic.VMOVQ, Mnemonic.MOVSD, Mnemonic.VMOVSD -> write(ops, half(ops, last(), 0));
            case Mnemonic.MOVD, Mnemonic.VMOVD -> write(ops, read(ops, 1, 0, Integer.BYTES));
            case Mnemonic.PEXTRQ, Mnemonic.VPEXTRQ -> write(ops, half(ops, 1, raw.getImmediate8() & 1));
            case Mnemonic.MOVDDUP, Mnemonic.VMOVDDUP, Mnemonic.VPBROADCASTQ -> pair(ops, 1, 0, 1, 0);
            default -> {
                return false;
            }
        }
        return true;
    }

    /** The two sources are the last operands, before any immediate: AVX names the destination apart from them. */
    private boolean combine(Ops ops) {
        int second = last();
        int first = second - 1;
        int choice = raw.getImmediate8();
        switch (raw.getMnemonic()) {
            case Mnemonic.PUNPCKLQDQ, Mnemonic.VPUNPCKLQDQ, Mnemonic.MOVLHPS, Mnemonic.VMOVLHPS, Mnemonic.UNPCKLPD ->
                pair(ops, first, 0, second, 0);
            case Mnemonic.PUNPCKHQDQ, Mnemonic.VPUNPCKHQDQ, Mnemonic.UNPCKHPD -> pair(ops, first, 1, second, 1);
            case Mnemonic.MOVHLPS, Mnemonic.VMOVHLPS -> pair(ops, second, 1, first, 1);
            case Mnemonic.MOVHPS, Mnemonic.VMOVHPS, Mnemonic.MOVHPD -> moveHalf(ops, 1);
            case Mnemonic.MOVLPS, Mnemonic.VMOVLPS, Mnemonic.MOVLPD -> moveHalf(ops, 0);
            case Mnemonic.PINSRQ, Mnemonic.VPINSRQ -> moveHalf(ops, choice & 1);
            case Mnemonic.SHUFPD, Mnemonic.VSHUFPD -> pair(ops, first, choice & 1, second, choice >> 1 & 1);
            case Mnemonic.PSHUFD, Mnemonic.VPSHUFD -> pair(ops, second, choice >> 1 & 1, second, choice >> 5 & 1);
            case Mnemonic.PXOR, Mnemonic.VPXOR, Mnemonic.XORPS, Mnemonic.VXORPS -> {
                return clear(ops, first, second);
            }
            case Mnemonic.PADDQ, Mnemonic.VPADDQ ->
                add(ops, read(ops, first, 0, 2 * HALF), read(ops, second, 0, 2 * HALF));
            default -> {
                return false;
            }
        }
        return true;
    }

    /** Only conditions have a use for the zeros. */
    private boolean clear(Ops ops, int first, int second) {
        if (!ops.needsAllFlags() || !isVector(second) || raw.getOpRegister(first) != raw.getOpRegister(second)) {
            return false;
        }
        int[] words = new int[operands.width(0) / wordBits];
        Arrays.fill(words, ops.constant(wordBits, 0));
        write(ops, words);
        return true;
    }

    private int last() {
        int last = raw.getOpCount() - 1;
        return raw.getOpKind(last) == OpKind.IMMEDIATE8 ? last - 1 : last;
    }

    private void moveHalf(Ops ops, int half) {
        if (!isVector(0)) {
            write(ops, half(ops, 1, half));
        } else if (half == 0) {
            pair(ops, last(), 0, last() - 1, 1);
        } else {
            pair(ops, last() - 1, 0, last(), 0);
        }
    }

    private void add(Ops ops, int[] left, int[] right) {
        Arrays.setAll(left, word -> ops.binary(Op.ADD, left[word], right[word]));
        write(ops, left);
    }

    private void pair(Ops ops, int lowOperand, int lowHalf, int highOperand, int highHalf) {
        int[] low = half(ops, lowOperand, lowHalf);
        int[] both = Arrays.copyOf(low, 2 * low.length);
        System.arraycopy(half(ops, highOperand, highHalf), 0, both, low.length, low.length);
        write(ops, both);
    }

    private int[] half(Ops ops, int operand, int half) {
        return read(ops, operand, half * HALF, HALF);
    }

    private int[] read(Ops ops, int operand, int offset, int bytes) {
        int[] words = new int[bytes / wordSize()];
        for (int word = 0; word < words.length; word++) {
            words[word] = readWord(ops, operand, offset / wordSize() + word);
        }
        return words;
    }

    private int readWord(Ops ops, int operand, int word) {
        if (isVector(operand)) {
            return ops.getExtra(wordBits, numberOf(operand, word));
        } else if (raw.getOpKind(operand) == OpKind.MEMORY) {
            return ops.load(wordBits, addressOf(ops, word));
        }
        return isWord(operand) ? operands.read(ops, operand) : ops.unknown(wordBits);
    }

    /** The rest of a vector register becomes unknown. */
    private void write(Ops ops, int[] words) {
        if (isVector(0)) {
            for (int word = 0; word < operands.width(0) / wordBits; word++) {
                ops.putExtra(numberOf(0, word), word < words.length ? words[word] : ops.unknown(wordBits));
            }
        } else if (raw.getOpKind(0) == OpKind.MEMORY) {
            for (int word = 0; word < words.length; word++) {
                ops.store(addressOf(ops, word), words[word]);
            }
        } else if (Register.isGPR(raw.getOp0Register())) {
            operands.write(ops, 0, isWord(0) && words.length > 0 ? words[0] : ops.unknown(operands.width(0)));
        }
    }

    private int addressOf(Ops ops, int word) {
        return ops.withConstant(Op.ADD, operands.address(ops), (long) word * wordSize());
    }

    private int numberOf(int operand, int word) {
        return Register.getNumber(raw.getOpRegister(operand)) * WORDS_PER_REGISTER + word;
    }

    private boolean isVector(int operand) {
        return raw.getOpKind(operand) == OpKind.REGISTER && Register.isVectorRegister(raw.getOpRegister(operand));
    }

    private boolean isWord(int operand) {
        return Register.isGPR(raw.getOpRegister(operand)) && operands.width(operand) == wordBits;
    }

    private int wordSize() {
        return wordBits / Byte.SIZE;
    }
}
