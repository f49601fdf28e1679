package org.landfall.unwind.dwarf;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.image.Image;
import org.landfall.support.ByteReader;
import org.landfall.support.MalformedException;
import org.landfall.support.Range;
import org.landfall.unwind.itanium.LsdaReader;

/** A frame description entry (FDE): one stretch of code, and how to unwind through it. */
public final class CallFrame {
    private static final int DEFINE_CFA = 0x0c;

    private final Image image;
    private final CommonEntry common;
    private final int order;
    private final Range range;
    private final long lsda;
    private final ByteReader program;

    /** Where the next frame's language-specific data starts. Set once, when all frames have been read. */
    public long nextLsda = Long.MAX_VALUE;

    /** How much its language-specific data may describe, as {@link LsdaReader} counts. Set with {@link #nextLsda}. */
    public long lsdaAllowance;

    /** Why the table cannot be read. Kept, because every call in the frame asks again. */
    private volatile @Nullable MalformedException damage;

    /** Reads the entry from just after its pointer to {@code common}. */
    CallFrame(ByteReader in, CommonEntry common, int order, Image image) {
        this.image = image;
        this.common = common;
        this.order = order;
        long start = common.addressEncoding.pointer(in, image, 0);
        range = new Range(start, start + common.addressEncoding.number(in));
        ByteReader data = in.take(common.hasAugmentationData ? in.uleb() : 0);
        lsda = common.lsdaEncoding.omitted() ? 0 : common.lsdaEncoding.pointer(data, image, start);
        program = in;
    }

    public Range range() {
        return range;
    }

    public long start() {
        return range.start();
    }

    /** The position in {@code .eh_frame}. Linkers move code about, but keep this as the compiler wrote it. */
    public int order() {
        return order;
    }

    /** The address of the language-specific data, or 0. */
    public long lsda() {
        return lsda;
    }

    /** The address of the personality routine, or 0. */
    public long personality() {
        return common.personality;
    }

    /** Whether this describes a signal trampoline. Such frames start before their code, for the unwinder's sake. */
    public boolean signalFrame() {
        return common.signalFrame;
    }

    /** Whether the program opens by defining the frame address anew, as it must for code that continues a function. */
    public boolean restatesFrameAddress() {
        return program.hasMore() && program.at(program.address()).u8() == DEFINE_CFA;
    }

    /** The DWARF column that holds the return address. */
    public int returnColumn() {
        return common.returnColumn;
    }

    /**
     * The whole table, in address order.
     *
     * @throws MalformedException if the program is damaged
     */
    public List<FrameRow> rows() {
        MalformedException known = damage;
        if (known != null) {
            throw known;
        }
        try {
            return new FrameProgram(common, start(), program, image).allRows();
        } catch (MalformedException problem) {
            damage = problem;
            throw problem;
        }
    }

    /**
     * The rules in force at {@code address}.
     *
     * @throws MalformedException if the program is damaged
     */
    public FrameRow rowAt(long address) {
        return new FrameProgram(common, start(), program, image).rowAt(address);
    }
}
