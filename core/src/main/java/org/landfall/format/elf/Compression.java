package org.landfall.format.elf;

import io.airlift.compress.MalformedInputException;
import io.airlift.compress.zstd.ZstdInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.InflaterInputStream;
import org.landfall.support.Allowance;
import org.landfall.support.ByteReader;
import org.landfall.support.MalformedException;
import org.tukaani.xz.XZInputStream;

/** Unpacks sections that are stored compressed. */
public final class Compression {
    private static final long COMPRESSED_FLAG = 0x800;
    private static final int ZLIB = 1;
    private static final int ZSTD = 2;
    private static final int MAX_SIZE = Integer.MAX_VALUE - 16;
    private static final int MAX_SYMBOL_FILE_SIZE = 1 << 28;
    private static final int MAX_XZ_MEMORY_KIB = 1 << 17;
    private static final int BUFFER_SIZE = 1 << 16;

    /** A stated size is believed up to this multiple of the stored size; more room is made only as data fills it. */
    private static final int USUAL_RATIO = 8;

    /** Real debug information unpacks to a few times its file; zeros unpack to thousands of times theirs. */
    private static final int MAX_RATIO = 64;

    private Compression() {}

    /** What the sections of one name may unpack to. They may overlap, so those that are stored plainly count too. */
    public static Allowance allowance(ElfFile file) {
        long most = (long) MAX_RATIO * file.bytes().limit();
        return new Allowance(most, "it unpacks to more than " + MAX_RATIO + " times the file");
    }

    /** The content of a debug section, whose first byte has address 0. */
    public static ByteReader content(ElfFile file, Section section, Allowance room) {
        ByteReader stored = file.read(section);
        long size;
        long method = ZLIB;
        if ((section.flags() & COMPRESSED_FLAG) != 0) {
            method = stored.u32();
            stored.skip(file.wordSize() - 4L);
            size = stored.word();
            stored.word(); // alignment
        } else if (section.name().startsWith(".zdebug")) {
            stored.skip(4); // "ZLIB"
            size = ByteBuffer.wrap(stored.bytes(8)).getLong();
        } else {
            room.spend(stored.remaining());
            int start = (int) section.offset();
            return new ByteReader(file.bytes(), file.wordSize(), start, start + stored.remaining(), 0);
        }
        room.spend(Math.max(size, stored.remaining()));
        byte[] bytes = unpack(section.name(), method, stored.bytes(stored.remaining()), size);
        return new ByteReader(ByteBuffer.wrap(bytes).order(file.bytes().order()), file.wordSize(), 0, bytes.length, 0);
    }

    private static byte[] unpack(String name, long method, byte[] packed, long size) {
        if ((method != ZLIB && method != ZSTD) || size < 0 || size > MAX_SIZE) {
            throw new MalformedException(name + " has an unknown compression, or is larger than 2 GiB");
        }
        InputStream source = new ByteArrayInputStream(packed);
        try (InputStream in = method == ZLIB ? new InflaterInputStream(source) : new ZstdInputStream(source)) {
            byte[] bytes = new byte[(int) Math.min(size, (long) USUAL_RATIO * packed.length + BUFFER_SIZE)];
            int filled = in.readNBytes(bytes, 0, bytes.length);
            while (filled == bytes.length && filled < size) {
                bytes = Arrays.copyOf(bytes, (int) Math.min(size, 2L * filled));
                filled += in.readNBytes(bytes, filled, bytes.length - filled);
            }
            if (filled < size || in.read() >= 0) {
                throw new MalformedException(name + " does not unpack to its stated size");
            }
            return bytes;
        } catch (IOException
                | MalformedInputException
                | IllegalStateException
                | IllegalArgumentException
                | IndexOutOfBoundsException problem) {
            throw new MalformedException(name + " cannot be unpacked");
        }
    }

    /** The ELF file of symbols that {@code .gnu_debugdata} holds. */
    static ByteBuffer embeddedFile(ByteReader stored) {
        int most = (int) Math.min(MAX_SYMBOL_FILE_SIZE, (long) MAX_RATIO * stored.remaining() + BUFFER_SIZE);
        InputStream source = new ByteArrayInputStream(stored.bytes(stored.remaining()));
        try (InputStream in = new XZInputStream(source, MAX_XZ_MEMORY_KIB)) {
            return ByteBuffer.wrap(in.readNBytes(most));
        } catch (IOException problem) {
            throw new MalformedException("it cannot be unpacked");
        }
    }
}
