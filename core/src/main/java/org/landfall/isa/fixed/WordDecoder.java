package org.landfall.isa.fixed;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.landfall.elf.Memory;
import org.landfall.elf.Segment;
import org.landfall.ir.Decoder;
import org.landfall.ir.Flow;
import org.landfall.ir.Instruction;
import org.landfall.ir.Instruction.Use;
import org.landfall.ir.Ops;

/** A decoder of aligned 32-bit instructions, which have the byte order of their file. */
public abstract class WordDecoder implements Decoder {
    private static final int SIZE = 4;

    private final Memory memory;
    private final ByteBuffer bytes;
    private final Instruction outline = new Instruction();
    private @Nullable Segment segment;
    private boolean fetched;
    private int word;

    protected WordDecoder(Memory memory) {
        this.memory = memory;
        bytes = memory.bytes();
    }

    /** Fills in what sets {@code word} apart from an instruction that names no address and goes on to the next. */
    protected abstract void outline(int word, Instruction outline);

    protected abstract void lower(int word, Instruction outline, Ops ops);

    protected abstract String format(int word, Instruction outline);

    @Override
    public final Instruction decode(long address) {
        outline.address = address;
        outline.length = SIZE - (int) (address & (SIZE - 1));
        outline.target = 0;
        outline.use = Use.NONE;
        outline.padding = false;
        outline.conditional = false;
        outline.partialAddress = false;
        fetched = outline.length == SIZE && fetch(address);
        outline.flow = fetched ? Flow.NEXT : Flow.INVALID;
        if (fetched) {
            outline(word, outline);
        }
        return outline;
    }

    private boolean fetch(long address) {
        if (segment == null || Long.compareUnsigned(address - segment.address(), segment.fileSize()) >= 0) {
            segment = memory.storing(address);
        }
        if (segment == null || address - segment.address() + SIZE > segment.fileSize()) {
            return false;
        }
        word = bytes.getInt((int) (segment.offset() + address - segment.address()));
        return true;
    }

    @Override
    public final void lower(Ops ops) {
        if (outline.flow != Flow.INVALID) {
            lower(word, outline, ops);
        }
    }

    @Override
    public final String format() {
        return fetched ? format(word, outline) : "(bad)";
    }
}
