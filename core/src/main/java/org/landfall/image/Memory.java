package org.landfall.image;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.format.elf.ElfFile;
import org.landfall.format.elf.Segment;
import org.landfall.support.BadFileException;
import org.landfall.support.ByteReader;
import org.landfall.support.Hex;
import org.landfall.support.MalformedException;

/** The loaded segments, by address, as they are on disk. */
public final class Memory {
    /** Addresses are ordered as signed numbers throughout, so segments must stay clear of the sign change. */
    private static final long ADDRESS_LIMIT = 1L << 62;

    private final ElfFile file;
    private final Segment[] loads;

    Memory(ElfFile file) throws BadFileException {
        this.file = file;
        List<Segment> found = new ArrayList<>();
        for (Segment segment : file.segments()) {
            if (segment.type() == Segment.LOAD) {
                check(segment);
                found.add(segment);
            }
        }
        if (found.isEmpty()) {
            throw new BadFileException(file.path(), "has no loadable segment");
        }
        // Neighbours may share a page, but bytes that are mapped many times would be analysed as many times.
        if (found.stream().mapToLong(Segment::fileSize).sum()
                > 2L * file.bytes().limit()) {
            throw new BadFileException(file.path(), "damaged program headers: they load the file more than twice over");
        }
        loads = found.toArray(new Segment[0]);
    }

    private void check(Segment segment) throws BadFileException {
        if (segment.fileSize() != 0) {
            file.requireBytes(segment.offset(), segment.fileSize(), "segment at " + Hex.of(segment.address()));
        }
        boolean sane = segment.address() > -ADDRESS_LIMIT && segment.address() < ADDRESS_LIMIT;
        if (!sane || segment.memorySize() < 0 || segment.memorySize() >= ADDRESS_LIMIT) {
            throw new BadFileException(file.path(), "damaged program header: a segment lies outside the address space");
        }
    }

    public List<Segment> segments() {
        return List.of(loads);
    }

    public ByteBuffer bytes() {
        return file.bytes();
    }

    public int wordSize() {
        return file.wordSize();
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
        return file.read(segment).at(address);
    }
}
