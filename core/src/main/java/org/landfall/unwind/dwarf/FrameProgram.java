package org.landfall.unwind.dwarf;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.landfall.image.Image;
import org.landfall.support.Allowance;
import org.landfall.support.ByteReader;
import org.landfall.support.Hex;
import org.landfall.support.MalformedException;
import org.landfall.unwind.dwarf.FrameRow.Kind;
import org.landfall.unwind.dwarf.FrameRow.Rule;

/** Runs the call-frame instructions of one frame, once. */
final class FrameProgram {
    private static final int MAX_REGISTER = 2047;
    private static final int MAX_REMEMBERED = 1024;
    private static final int MAX_STEPS_AT_ONE_ADDRESS = 4096;

    /** Each row that changes a rule holds a copy of all of them. */
    private static final int COPIED_RULES_PER_BYTE = 16;

    private static final int COPIED_RULES_FOR_ANY_FRAME = 8192;

    private final CommonEntry common;
    private final Image image;
    private final long start;
    private final boolean withRegisters;
    private final ByteReader program;
    private final Allowance copies;
    private final Deque<FrameRow> remembered = new ArrayDeque<>();
    private Map<Integer, Rule> initial = Map.of();
    private Map<Integer, Rule> registers = new HashMap<>();

    /** The copy of {@link #registers} that rows share, until a rule changes. */
    private @Nullable Map<Integer, Rule> snapshot;

    private int stepsHere;
    private int cfaRegister = FrameRow.EXPRESSION;
    private long cfaOffset;
    private long argumentsSize;
    private long location;

    /** Stack heights need only the frame address, so the rules for registers are kept only {@code withRegisters}. */
    FrameProgram(CommonEntry common, long start, ByteReader program, Image image, boolean withRegisters) {
        this.withRegisters = withRegisters;
        this.common = common;
        this.image = image;
        this.start = start;
        this.program = program.at(program.address());
        copies = new Allowance(
                COPIED_RULES_FOR_ANY_FRAME + (long) COPIED_RULES_PER_BYTE * program.remaining(),
                "its table is far larger than its program");
        location = start;
        ByteReader in = common.program.at(common.program.address());
        while (in.hasMore()) {
            step(in);
        }
        initial = rules();
        location = start;
    }

    List<FrameRow> allRows() {
        List<FrameRow> rows = new ArrayList<>();
        while (program.hasMore()) {
            long before = location;
            step(program);
            if (location != before) {
                rows.add(row(before));
            }
        }
        rows.add(row(location));
        return rows;
    }

    FrameRow rowAt(long address) {
        long rowStart = location;
        while (program.hasMore() && location <= address) {
            rowStart = location;
            step(program);
        }
        return row(location <= address ? location : rowStart);
    }

    private FrameRow row(long address) {
        return new FrameRow(address, cfaRegister, cfaOffset, rules(), argumentsSize);
    }

    private Map<Integer, Rule> rules() {
        if (snapshot == null) {
            copies.spend(registers.size());
            snapshot = Map.copyOf(registers);
        }
        return snapshot;
    }

    private void step(ByteReader in) {
        if (++stepsHere > MAX_STEPS_AT_ONE_ADDRESS) {
            throw new MalformedException("it has more than " + MAX_STEPS_AT_ONE_ADDRESS + " rules for one address");
        }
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
            case 0x01 -> moveTo(common.addressEncoding.pointer(in, image, start));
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
        moveTo(location + delta * common.codeAlignment);
    }

    private void moveTo(long address) {
        if (address < location) {
            throw new MalformedException("its rows are out of order");
        }
        stepsHere = address == location ? stepsHere : 0;
        location = address;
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
        if (withRegisters) {
            snapshot = null;
            registers.put(register, new Rule(kind, operand));
        }
    }

    private void restore(int register) {
        snapshot = null;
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
        copies.spend(state.registers().size());
        snapshot = state.registers();
        registers = new HashMap<>(snapshot);
    }
}
