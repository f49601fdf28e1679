package org.landfall.isa.fixed;

import java.nio.ByteBuffer;
import org.jspecify.annotations.Nullable;
import org.landfall.image.Memory;
import org.landfall.image.Segment;
import org.landfall.ir.Decoded;
import org.landfall.ir.Decoded.Use;
import org.landfall.ir.Decoder;
import org.landfall.ir.FlowKind;
import org.landfall.ir.Ops;

/** A decoder of aligned 32-bit instructions, which have the byte order of their file. */
public abstract class WordDecoder implements Decoder {
    private static final int SIZE = 4;

    private final Memory memory;
    private final ByteBuffer bytes;
    private final Decoded outline = new Decoded();
    private @Nullable Segment segment;
    private boolean fetched;
    private int word;

    protected WordDecoder(Memory memory) {
        this.memory = memory;
        bytes = memory.bytes();
    }

    /** Completes {@code outline}, which by default falls through and refers to no address. */
    protected abstract void outline(int word, Decoded outline);

    protected abstract void lower(int word, Decoded outline, Ops ops);

    protected abstract Syntax syntax();

    @Override
    public final Decoded decode(long address) {
        outline.address = address;
        outline.length = SIZE - (int) (address & (SIZE - 1));
        outline.target = 0;
        outline.use = Use.NONE;
        outline.padding = false;
        outline.conditional = false;
        outline.partialAddress = false;
        fetched = outline.length == SIZE && fetch(address);
        outline.flow = fetched ? FlowKind.NEXT : FlowKind.INVALID;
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
        if (outline.flow != FlowKind.INVALID) {
            lower(word, outline, ops);
        }
    }

    @Override
    public final String format() {
        return fetched ? syntax().format(word, outline) : "(bad)";
    }
}
