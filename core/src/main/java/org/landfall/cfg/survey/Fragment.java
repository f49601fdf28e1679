package org.landfall.cfg.survey;

import java.util.BitSet;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.image.Image;
import org.landfall.ir.Abi;
import org.landfall.support.Hex;
import org.landfall.support.MalformedException;
import org.landfall.support.Range;
import org.landfall.support.Sorted;
import org.landfall.unwind.dwarf.CallFrame;
import org.landfall.unwind.dwarf.FrameRow;
import org.landfall.unwind.itanium.Lsda;

/** The code that one call frame covers: a whole function, or a part that the compiler split off. */
public final class Fragment {
    /** The stack height where the call frame does not give one. */
    public static final long UNKNOWN_HEIGHT = Long.MIN_VALUE;

    /** The stack height where the frame is set up, but is not measured from the stack pointer. */
    public static final long SOME_HEIGHT = Long.MAX_VALUE;

    private final CallFrame frame;
    private final Image image;
    private final Abi abi;
    private @Nullable Lsda lsda;

    /** The offsets at which the linear sweep found an instruction. */
    final BitSet instructions;

    /** Those of them that only go on to the next, and name nothing that could be an address. */
    final BitSet plain;

    /** Whether the sweep met no way out but calls and traps. */
    public boolean sealed;

    private volatile @Nullable Rows rows;

    private record Rows(long[] addresses, List<FrameRow> rows) {}

    Fragment(CallFrame frame, Image image, Abi abi) {
        this.frame = frame;
        this.image = image;
        this.abi = abi;
        lsda = Lsda.of(frame, image);
        instructions = new BitSet((int) frame.range().size());
        plain = new BitSet((int) frame.range().size());
    }

    public CallFrame frame() {
        return frame;
    }

    public Range range() {
        return frame.range();
    }

    public long start() {
        return frame.start();
    }

    public @Nullable Lsda lsda() {
        return lsda;
    }

    public void forgetLsda() {
        lsda = null;
    }

    public boolean startsInstruction(long address) {
        return range().contains(address) && instructions.get((int) (address - start()));
    }

    /** The length of the instruction at an address in the fragment if it is plain and not the last, else 0. */
    public int plainLengthAt(long address) {
        int offset = (int) (address - start());
        return plain.get(offset) ? Math.max(0, instructions.nextSetBit(offset + 1) - offset) : 0;
    }

    /** The bytes on the stack at {@code address} beyond those at a function's entry. */
    public long heightAt(long address) {
        try {
            return height(address == start() ? frame.rowAt(address) : rowAt(address));
        } catch (MalformedException problem) {
            warn(problem);
            return UNKNOWN_HEIGHT;
        }
    }

    private long height(FrameRow row) {
        if (row.cfaRegister() == abi.dwarfStackPointer()) {
            return row.cfaOffset() - abi.returnAddressSize();
        }
        return SOME_HEIGHT;
    }

    /** The bytes of arguments that the unwinder pops for the call at {@code address}. */
    public long argumentsSizeAt(long address) {
        try {
            return rowAt(address).argumentsSize();
        } catch (MalformedException problem) {
            warn(problem);
            return 0;
        }
    }

    private FrameRow rowAt(long address) {
        Rows table = rows;
        if (table == null) {
            List<FrameRow> all = frame.rows();
            table = new Rows(all.stream().mapToLong(FrameRow::address).toArray(), all);
            rows = table;
        }
        return table.rows().get(Math.max(0, Sorted.floor(table.addresses(), address)));
    }

    /** Frees the table of rows, which is read again if it is needed again. */
    public void release() {
        rows = null;
    }

    private void warn(MalformedException problem) {
        image.warnings().damaged("the call frame of the code at " + Hex.of(start()), problem);
    }
}
