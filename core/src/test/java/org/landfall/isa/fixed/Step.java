package org.landfall.isa.fixed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.landfall.isa.fixed.Words.low;

import java.nio.ByteOrder;
import java.util.BitSet;
import org.landfall.ir.Decoded;
import org.landfall.ir.FlowKind;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** Interprets the operations of one instruction, keeping track of the bits that they leave unknown. */
final class Step {
    static final long WINDOW = 0x30000800;
    static final int WINDOW_SIZE = 256;

    final long[] registers;
    final long[] unknownBits = new long[Long.SIZE];
    final byte[] memory;
    final BitSet unknownBytes = new BitSet();

    /** Where control goes, or null if that is unknown. */
    Long next;

    /** The first address outside the window that the instruction reaches, or null. */
    Long stray;

    private final Ops ops;
    private final ByteOrder order;
    private final long[] values;
    private final long[] unknown;
    private Long target;
    private Boolean taken = true;

    Step(Decoded instruction, Ops ops, long[] registers, byte[] memory, ByteOrder order) {
        this.ops = ops;
        this.order = order;
        this.registers = registers.clone();
        this.memory = memory.clone();
        values = new long[ops.size()];
        unknown = new long[ops.size()];
        target = instruction.flow == FlowKind.NEXT ? instruction.next() : instruction.target;
        for (int index = 0; index < ops.size(); index++) {
            execute(index);
            values[index] &= low(ops.width(index));
            unknown[index] &= low(ops.width(index));
        }
        if (taken != null) {
            next = taken ? target : Long.valueOf(instruction.next());
        }
    }

    private void execute(int index) {
        int first = ops.operand(index, 0);
        switch (ops.op(index)) {
            case CONSTANT, ADDRESS -> values[index] = ops.constantOf(index);
            case UNKNOWN -> unknown[index] = -1;
            case GET -> {
                values[index] = registers[ops.registerOf(index)];
                unknown[index] = unknownBits[ops.registerOf(index)];
            }
            case PUT -> {
                registers[ops.registerOf(index)] = values[first];
                unknownBits[ops.registerOf(index)] = unknown[first];
            }
            case LOAD, STORE -> transfer(index, values[first]);
            case CLOBBER -> clobber(values[first], unknown[first] == 0 ? ops.constantOf(index) : 0);
            case CONSUME -> {}
            case TARGET -> target = unknown[first] == 0 ? values[first] : null;
            case CONDITION -> taken = unknown[first] == 0 ? values[first] != 0 : null;
            case ZERO_EXTEND, TRUNCATE -> copy(index, first);
            case SELECT -> {
                copy(index, ops.operand(index, values[first] != 0 ? 1 : 2));
                unknown[index] |= -unknown[first];
            }
            default -> compute(index, first, ops.op(index).operands() == 2 ? ops.operand(index, 1) : first);
        }
    }

    private void copy(int index, int from) {
        values[index] = values[from];
        unknown[index] = unknown[from];
    }

    private void compute(int index, int first, int second) {
        Op op = ops.op(index);
        long left = values[first];
        long right = values[second];
        assertThat(ops.width(second)).isEqualTo(ops.width(first));
        values[index] = switch (op) {
            case ADD -> left + right;
            case SUBTRACT -> left - right;
            case MULTIPLY -> left * right;
            case AND -> left & right;
            case OR -> left | right;
            case XOR -> left ^ right;
            case SHIFT_LEFT -> left << count(second);
            case SHIFT_RIGHT -> left >>> count(second);
            case SIGNED_SHIFT_RIGHT -> signed(first) >> count(second);
            case SIGN_EXTEND -> signed(first);
            case EQUAL -> left == right ? 1 : 0;
            case UNSIGNED_LESS -> Long.compareUnsigned(left, right) < 0 ? 1 : 0;
            case SIGNED_LESS -> signed(first) < signed(second) ? 1 : 0;
            default -> throw new AssertionError(op);
        };
        long either = unknown[first] | unknown[second];
        unknown[index] = switch (op) {
            case AND -> either & (left | unknown[first]) & (right | unknown[second]);
            case OR, XOR -> either;
            default -> either == 0 ? 0 : -1;
        };
    }

    private long count(int index) {
        assertThat(values[index]).isBetween(0L, ops.width(index) - 1L);
        return values[index];
    }

    private long signed(int index) {
        return values[index] << -ops.width(index) >> -ops.width(index);
    }

    private int locate(long address) {
        if (Long.compareUnsigned(address - WINDOW, WINDOW_SIZE) < 0) {
            return (int) (address - WINDOW);
        } else if (stray == null) {
            stray = address;
        }
        return -1;
    }

    private void transfer(int index, long address) {
        int bytes = ops.width(index) / 8;
        for (int position = 0; position < bytes; position++) {
            int shift = 8 * (order == ByteOrder.BIG_ENDIAN ? bytes - 1 - position : position);
            int at = locate(address + position);
            if (ops.op(index) == Op.LOAD) {
                values[index] |= at < 0 ? 0 : (memory[at] & 0xffL) << shift;
                unknown[index] |= at < 0 ? -1 : 0;
            } else if (at >= 0) {
                memory[at] = (byte) (values[ops.operand(index, 1)] >> shift);
                unknownBytes.set(at, unknown[ops.operand(index, 1)] != 0);
            }
        }
    }

    private void clobber(long address, long bytes) {
        if (bytes == 0) {
            unknownBytes.set(0, WINDOW_SIZE);
        }
        for (int position = 0; position < bytes; position++) {
            int at = locate(address + position);
            if (at >= 0) {
                unknownBytes.set(at);
            }
        }
    }
}
