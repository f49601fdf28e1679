package org.landfall.unwind;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.landfall.elf.ByteReader;
import org.landfall.elf.Hex;
import org.landfall.elf.Image;
import org.landfall.elf.MalformedException;
import org.landfall.unwind.FrameRow.Kind;
import org.landfall.unwind.FrameRow.Rule;

/** Runs the call-frame instructions of one frame, once. */
final class FrameProgram {
    private static final int MAX_REGISTER = 2047;
    private static final int MAX_REMEMBERED = 1024;

    private final CommonEntry common;
    private final Image image;
    private final long start;
    private final Deque<FrameRow> remembered = new ArrayDeque<>();
    private Map<Integer, Rule> initial = Map.of();
    private Map<Integer, Rule> registers = new HashMap<>();
    private int cfaRegister = FrameRow.EXPRESSION;
    private long cfaOffset;
    private long argumentsSize;
    private long location;

    FrameProgram(CommonEntry common, long start, Image image) {
        this.common = common;
        this.image = image;
        this.start = start;
        ByteReader in = common.program.at(common.program.address());
        while (in.hasMore()) {
            step(in);
        }
        initial = Map.copyOf(registers);
        location = start;
    }

    List<FrameRow> allRows(ByteReader program) {
        List<FrameRow> rows = new ArrayList<>();
        ByteReader in = program.at(program.address());
        while (in.hasMore()) {
            long before = location;
            step(in);
            if (location != before) {
                rows.add(row(before));
            }
        }
        rows.add(row(location));
        return rows;
    }

    FrameRow rowAt(ByteReader program, long address) {
        ByteReader in = program.at(program.address());
        long rowStart = location;
        while (in.hasMore() && location <= address) {
            rowStart = location;
            step(in);
        }
        return row(location <= address ? location : rowStart);
    }

    private FrameRow row(long address) {
        return new FrameRow(address, cfaRegister, cfaOffset, Map.copyOf(registers), argumentsSize);
    }

    private void step(ByteReader in) {
        int opcode = in.u8();
        int operand = opcode & 0x3f;
        switch (opcode >> 6) {
            case 1 -> advance(operand);
            case 2 -> set(operand, Kind.AT_OFFSET, in.uleb() * common.dataAlignment);
            case 3 -> restore(operand);
            default -> extended(opcode, in);
        }
    }

    private void extended(int opcode, ByteReader in) {
        switch (opcode) {
            case 0x00 -> {} // nop
            case 0x01 -> location = common.addressEncoding.pointer(in, image, start);
            case 0x02 -> advance(in.u8());
            case 0x03 -> advance(in.u16());
            case 0x04 -> advance(in.u32());
            case 0x05 -> set(register(in), Kind.AT_OFFSET, in.uleb() * common.dataAlignment);
            case 0x06 -> restore(register(in));
            case 0x07 -> set(register(in), Kind.UNDEFINED, 0);
            case 0x08 -> set(register(in), Kind.SAME, 0);
            case 0x09 -> set(register(in), Kind.IN_REGISTER, register(in));
            case 0x0a -> rememberState();
            case 0x0b -> restoreState();
            case 0x0c -> defineCfa(register(in), in.uleb());
            case 0x0d -> defineCfa(register(in), cfaOffset);
            case 0x0e -> cfaOffset = in.uleb();
            case 0x0f -> defineCfaByExpression(in);
            case 0x10 -> set(register(in), Kind.AT_EXPRESSION, expression(in));
            case 0x11 -> set(register(in), Kind.AT_OFFSET, in.sleb() * common.dataAlignment);
            case 0x12 -> defineCfa(register(in), in.sleb() * common.dataAlignment);
            case 0x13 -> cfaOffset = in.sleb() * common.dataAlignment;
            case 0x14 -> set(register(in), Kind.IS_OFFSET, in.uleb() * common.dataAlignment);
            case 0x15 -> set(register(in), Kind.IS_OFFSET, in.sleb() * common.dataAlignment);
            case 0x16 -> set(register(in), Kind.IS_EXPRESSION, expression(in));
            case 0x2d -> {} // AArch64 toggles return-address signing, which moves nothing
            case 0x2e -> argumentsSize = in.uleb();
            case 0x2f -> set(register(in), Kind.AT_OFFSET, -in.uleb() * common.dataAlignment);
            default -> throw new MalformedException("unknown call-frame instruction " + Hex.of(opcode));
        }
    }

    private static int register(ByteReader in) {
        long number = in.uleb();
        if (number < 0 || number > MAX_REGISTER) {
            throw new MalformedException("it names register " + number);
        }
        return (int) number;
    }

    private static long expression(ByteReader in) {
        return in.take(in.uleb()).address();
    }

    private void advance(long delta) {
        location += delta * common.codeAlignment;
    }

    private void defineCfa(int register, long offset) {
        cfaRegister = register;
        cfaOffset = offset;
    }

    /** The offset stays, as in the unwinder: hand-written frames return to it by naming a register alone. */
    private void defineCfaByExpression(ByteReader in) {
        in.skip(in.uleb());
        cfaRegister = FrameRow.EXPRESSION;
    }

    private void set(int register, Kind kind, long operand) {
        registers.put(register, new Rule(kind, operand));
    }

    private void restore(int register) {
        Rule rule = initial.get(register);
        if (rule == null) {
            registers.remove(register);
        } else {
            registers.put(register, rule);
        }
    }

    private void rememberState() {
        if (remembered.size() == MAX_REMEMBERED) {
            throw new MalformedException("it remembers more than " + MAX_REMEMBERED + " states");
        }
        remembered.push(row(location));
    }

    private void restoreState() {
        FrameRow state = remembered.poll();
        if (state == null) {
            throw new MalformedException("it restores a state that it never remembered");
        }
        defineCfa(state.cfaRegister(), state.cfaOffset());
        registers = new HashMap<>(state.registers());
    }
}
