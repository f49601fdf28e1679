package org.landfall.isa.x86;

import static org.landfall.isa.x86.ExtraRegisters.VECTOR_BITS;

import com.github.icedland.iced.x86.Instruction;
import com.github.icedland.iced.x86.Mnemonic;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** The SSE2 instructions that move lanes about without computing. */
record VectorMoves(Instruction raw, VectorOperands vectors) {
    boolean lower(Ops ops) {
        switch (raw.getMnemonic()) {
            case Mnemonic.MOVAPS, Mnemonic.MOVAPD, Mnemonic.MOVUPS, Mnemonic.MOVUPD, Mnemonic.MOVDQA, Mnemonic.MOVDQU ->
                vectors.write(ops, vectors.read(ops, 1));
            case Mnemonic.MOVD -> vectors.write(ops, vectors.readLow(ops, 1, 32));
            case Mnemonic.MOVQ -> vectors.write(ops, vectors.readLow(ops, 1, 64));
            case Mnemonic.MOVSS -> moveScalar(ops, 32);
            case Mnemonic.MOVSD -> moveScalar(ops, 64);
            case Mnemonic.MOVLPS, Mnemonic.MOVLPD -> moveHalf(ops, 0);
            case Mnemonic.MOVHPS, Mnemonic.MOVHPD, Mnemonic.MOVLHPS -> moveHalf(ops, 1);
            case Mnemonic.MOVHLPS -> vectors.writeLane(ops, 0, ops.extract(64, vectors.read(ops, 1), 1));
            case Mnemonic.PINSRW -> vectors.writeLane(ops, vectors.immediate() & 7, vectors.readLow(ops, 1, 16));
            case Mnemonic.PEXTRW -> vectors.write(ops, ops.extract(16, vectors.read(ops, 1), vectors.immediate() & 7));
            case Mnemonic.PMOVMSKB -> signs(ops, 16);
            case Mnemonic.MOVMSKPS -> signs(ops, 4);
            case Mnemonic.MOVMSKPD -> signs(ops, 2);
            case Mnemonic.PUNPCKLBW, Mnemonic.PUNPCKLWD, Mnemonic.PUNPCKLDQ, Mnemonic.PUNPCKLQDQ -> interleave(ops, 0);
            case Mnemonic.PUNPCKHBW, Mnemonic.PUNPCKHWD, Mnemonic.PUNPCKHDQ, Mnemonic.PUNPCKHQDQ -> interleave(ops, 1);
            case Mnemonic.UNPCKLPS, Mnemonic.UNPCKLPD -> interleave(ops, 0);
            case Mnemonic.UNPCKHPS, Mnemonic.UNPCKHPD -> interleave(ops, 1);
            case Mnemonic.SHUFPS -> fromBoth(ops, 4, lane -> field(lane) + (lane < 2 ? 0 : 4));
            case Mnemonic.SHUFPD -> fromBoth(ops, 2, lane -> (vectors.immediate() >> lane & 1) + 2 * lane);
            case Mnemonic.PSHUFD -> fromOne(ops, 1, 4, this::field);
            case Mnemonic.PSHUFLW -> fromOne(ops, 1, 8, lane -> lane < 4 ? field(lane) : lane);
            case Mnemonic.PSHUFHW -> fromOne(ops, 1, 8, lane -> lane < 4 ? lane : 4 + field(lane - 4));
            case Mnemonic.PSRLDQ -> fromOne(ops, 0, 16, lane -> Math.min(16, lane + vectors.immediate()));
            case Mnemonic.PSLLDQ ->
                fromOne(ops, 0, 16, lane -> lane < vectors.immediate() ? 16 : lane - vectors.immediate());
            default -> {
                return false;
            }
        }
        return true;
    }

    private int field(int lane) {
        return vectors.immediate() >> (2 * lane) & 3;
    }

    /** Only a move between registers keeps the other lanes. */
    private void moveScalar(Ops ops, int width) {
        int value = vectors.readLow(ops, 1, width);
        if (vectors.isVector(0) && vectors.isVector(1)) {
            vectors.writeLane(ops, 0, value);
        } else {
            vectors.write(ops, value);
        }
    }

    private void moveHalf(Ops ops, int half) {
        if (vectors.isVector(0)) {
            vectors.writeLane(ops, half, vectors.readLow(ops, 1, 64));
        } else {
            vectors.write(ops, ops.extract(64, vectors.read(ops, 1), half));
        }
    }

    private void signs(Ops ops, int lanes) {
        vectors.write(ops, ops.apply(Op.SIGNED_LESS, lanes, lanes, vectors.read(ops, 1), VectorOperands.zero(ops)));
    }

    private void interleave(Ops ops, int half) {
        int lanes = vectors.lanes();
        fromBoth(ops, lanes, lane -> half * lanes / 2 + lane / 2 + lane % 2 * lanes);
    }

    private void fromBoth(Ops ops, int lanes, IntUnaryOperator source) {
        shuffle(ops, vectors.read(ops, 0), vectors.read(ops, 1), lanes, source);
    }

    /** A source index past the operand's last lane selects zero. */
    private void fromOne(Ops ops, int operand, int lanes, IntUnaryOperator source) {
        shuffle(ops, vectors.read(ops, operand), VectorOperands.zero(ops), lanes, source);
    }

    private void shuffle(Ops ops, int first, int second, int lanes, IntUnaryOperator source) {
        int[] order = IntStream.range(0, lanes).map(source).toArray();
        vectors.write(ops, ops.shuffle(VECTOR_BITS / lanes, first, second, order));
    }
}
