package org.landfall.unwind.dwarf;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.support.ByteReader;
import org.landfall.support.Doubt;
import org.landfall.support.Hex;
import org.landfall.support.MalformedException;
import org.landfall.support.Range;
import org.landfall.support.Sorted;
import org.landfall.unwind.HandlerTable;
import org.landfall.unwind.UnwindInfo;

/** A frame description entry (FDE): one stretch of code, and how to unwind through it. */
public final class CallFrame implements UnwindInfo {
    private static final int DEFINE_CFA = 0x0c;

    private record Rows(long[] addresses, List<FrameRow> rows) {}

    private final CallFrames table;
    private final CommonEntry common;
    private final int order;
    private final Range range;
    private final ByteReader program;

    /** The address of the language-specific data, or 0. */
    final long lsda;

    private volatile @Nullable Rows decoded;

    /** Why the program cannot be run, once {@link #verify} has found that out. */
    private volatile @Nullable MalformedException damage;

    /** Reads the entry from just after its pointer to {@code common}. */
    CallFrame(ByteReader in, CommonEntry common, int order, CallFrames table) {
        this.table = table;
        this.common = common;
        this.order = order;
        long start = common.addressEncoding.pointer(in, table.image, 0);
        range = new Range(start, start + common.addressEncoding.number(in));
        ByteReader data = in.take(common.hasAugmentationData ? in.uleb() : 0);
        lsda = common.lsdaEncoding.omitted() ? 0 : common.lsdaEncoding.pointer(data, table.image, start);
        program = in;
    }

    @Override
    public Range range() {
        return range;
    }

    long start() {
        return range.start();
    }

    @Override
    public int order() {
        return order;
    }

    @Override
    public long personality() {
        return common.personality;
    }

    @Override
    public boolean signalFrame() {
        return common.signalFrame;
    }

    @Override
    public boolean restatesFrameAddress() {
        return program.hasMore() && program.at(program.address()).u8() == DEFINE_CFA;
    }

    @Override
    public long heightAt(long address) {
        FrameRow row = rowAt(address);
        if (row == null) {
            return UNKNOWN_HEIGHT;
        }
        boolean fromStackPointer = row.cfaRegister() == table.stack.pointer();
        return fromStackPointer ? row.cfaOffset() - table.stack.returnAddressSize() : SOME_HEIGHT;
    }

    @Override
    public long argumentsSizeAt(long address) {
        FrameRow row = rowAt(address);
        return row == null ? 0 : row.argumentsSize();
    }

    @Override
    public @Nullable HandlerTable readHandlers() {
        return lsda == 0 ? null : table.areas().read(lsda, range);
    }

    @Override
    public void verify() {
        try {
            newProgram(false).rowAt(Long.MAX_VALUE);
        } catch (MalformedException problem) {
            damage = problem;
            table.image.warnings().damaged("the call frame of the code at " + Hex.of(start()), problem);
            table.image.warnings().doubts().add(Doubt.DAMAGED_CALL_FRAME, start());
        }
    }

    @Override
    public void release() {
        decoded = null;
    }

    /**
     * The whole table, in address order.
     *
     * @throws MalformedException if the program is damaged
     */
    public List<FrameRow> rows() {
        return newProgram(true).allRows();
    }

    /**
     * A row without the rules for registers, or null if the program is damaged. Most are only asked about their start.
     */
    private @Nullable FrameRow rowAt(long address) {
        try {
            if (address == start()) {
                return newProgram(false).rowAt(address);
            }
            return damage == null ? lookUp(address) : null;
        } catch (MalformedException reportedByVerify) {
            return null;
        }
    }

    private FrameRow lookUp(long address) {
        Rows known = decoded;
        if (known == null) {
            List<FrameRow> all = newProgram(false).allRows();
            known = new Rows(all.stream().mapToLong(FrameRow::address).toArray(), all);
            decoded = known;
        }
        return known.rows().get(Math.max(0, Sorted.floor(known.addresses(), address)));
    }

    private FrameProgram newProgram(boolean withRegisters) {
        return new FrameProgram(common, start(), program, table.image, withRegisters);
    }
}
