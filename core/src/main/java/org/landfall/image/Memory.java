package org.landfall.image;

import java.nio.ByteBuffer;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.support.BadFileException;
import org.landfall.support.ByteReader;
import org.landfall.support.Hex;
import org.landfall.support.MalformedException;

/** The loaded segments, by address, as they are on disk. */
public final class Memory {
    /** Addresses are ordered as signed numbers throughout, so segments must stay clear of the sign change. */
    private static final long ADDRESS_LIMIT = 1L << 62;

    private final ByteBuffer bytes;
    private final int wordSize;
    private final Segment[] loads;

    /** @param segments those that are loaded, of which the loader has checked that they lie within the file */
    public Memory(ObjectFile file, int wordSize, List<Segment> segments) throws BadFileException {
        this.bytes = file.bytes();
        this.wordSize = wordSize;
        loads = segments.toArray(new Segment[0]);
        if (segments.isEmpty()) {
            throw new BadFileException(file.path(), "has no loadable segment");
        } else if (!segments.stream().allMatch(Memory::isInAddressSpace)) {
            throw new BadFileException(file.path(), "damaged program header: a segment lies outside the address space");
        } else if (segments.stream().mapToLong(Segment::fileSize).sum() > 2L * bytes.limit()) {
            // Neighbours may share a page, but bytes that are mapped many times would be analysed as many times.
            throw new BadFileException(file.path(), "damaged program headers: they load the file more than twice over");
        }
    }

    private Memory(Memory original, ByteBuffer bytes) {
        this.bytes = bytes;
        wordSize = original.wordSize;
        loads = original.loads;
    }

    /** A copy with the numbers of {@code relocations} written into it. */
    public Memory relocated(List<Relocation> relocations) {
        ByteBuffer copy =
                ByteBuffer.allocate(bytes.limit()).order(bytes.order()).put(0, bytes, 0, bytes.limit());
        for (Relocation relocation : relocations) {
            int offset = offsetOf(relocation.address());
            if (relocation.kind() == Relocation.Kind.HALF && stores(relocation.address(), Short.BYTES)) {
                copy.putShort(offset, (short) relocation.value());
            } else if (relocation.writesValue() && stores(relocation.address(), wordSize)) {
                putWord(copy, offset, relocation.value());
            }
        }
        return new Memory(this, copy);
    }

    private void putWord(ByteBuffer into, int offset, long value) {
        if (wordSize == Long.BYTES) {
            into.putLong(offset, value);
        } else {
            into.putInt(offset, (int) value);
        }
    }

    private static boolean isInAddressSpace(Segment segment) {
        boolean placed = segment.address() > -ADDRESS_LIMIT && segment.address() < ADDRESS_LIMIT;
        return placed && segment.memorySize() >= 0 && segment.memorySize() < ADDRESS_LIMIT;
    }

    public List<Segment> segments() {
        return List.of(loads);
    }

    public ByteBuffer bytes() {
        return bytes;
    }

    public int wordSize() {
        return wordSize;
    }

    /** The segment whose file bytes hold {@code address}. */
    public @Nullable Segment storing(long address) {
        for (Segment segment : loads) {
            if (Long.compareUnsigned(address - segment.address(), segment.fileSize()) < 0) {
                return segment;
            }
        }
        return null;
    }

    /** Where in the file the byte at {@code address} is, or -1. */
    public int offsetOf(long address) {
        Segment segment = storing(address);
        return segment == null ? -1 : (int) (segment.offset() + address - segment.address());
    }

    /** Whether the file holds {@code size} bytes for {@code address}. */
    public boolean stores(long address, int size) {
        Segment segment = storing(address);
        return segment != null && address - segment.address() + size <= segment.fileSize();
    }

    /** Whether {@code address} is in a segment, its zero-filled tail included. */
    public boolean maps(long address) {
        for (Segment segment : loads) {
            if (Long.compareUnsigned(address - segment.address(), segment.memorySize()) < 0) {
                return true;
            }
        }
        return false;
    }

    /** A cursor at {@code address} that can move within its segment. */
    public ByteReader at(long address) {
        Segment segment = storing(address);
        if (segment == null) {
            throw new MalformedException("the address " + Hex.of(address) + " is outside the file");
        }
        int start = (int) segment.offset();
        ByteReader reader = new ByteReader(bytes, wordSize, start, start + (int) segment.fileSize(), segment.address());
        reader.skip(address - segment.address());
        return reader;
    }
}
