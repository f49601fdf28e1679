package org.landfall.damage;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.landfall.testing.Binaries;

/** Rewrites the headers of a 64-bit little-endian file, so that they describe tables that are appended to it. */
final class Forgery {
    private static final int ROOM = 1 << 22;
    private static final int SEGMENT = 56;
    private static final int SECTION = 64;
    private static final int SYMBOL = 24;
    private static final int RELOCATION = 24;
    private static final int LONG_NAME = 500_000;

    private final ByteBuffer file = ByteBuffer.allocate(ROOM).order(ByteOrder.LITTLE_ENDIAN);

    Forgery(Path binary) throws IOException {
        file.put(Files.readAllBytes(binary));
    }

    /** The program headers become {@code count} mappings of the same bytes. */
    Forgery withSegments(int count) {
        int size = file.position();
        file.putLong(32, size).putShort(56, (short) count);
        for (long index = 0; index < count; index++) {
            file.putInt(1).putInt(5).putLong(0).putLong(index << 24).putLong(0);
            file.putLong(size).putLong(size).putLong(1);
        }
        return this;
    }

    /** A count too large for the ELF header is kept in the first section header. */
    Forgery withSectionCount(long count) {
        file.putShort(60, (short) 0).putLong((int) file.getLong(40) + 32, count);
        return this;
    }

    /** The file loses its sections, and is mapped twice, the second time from just before the end of the first. */
    Forgery withInterlockedSegments() {
        int headers = file.position();
        long size = headers & -8;
        file.putLong(32, headers).putShort(56, (short) 2).putLong(40, 0).putInt(60, 0);
        for (long index = 0; index < 2; index++) {
            file.putInt(1).putInt(5).putLong(0).putLong(index * (size - 64)).putLong(0);
            file.putLong(size).putLong(size).putLong(1);
        }
        return this;
    }

    /** The first and the third relocation write a thread's offset where the second writes a pointer. */
    Forgery withClashingRelocations() {
        int header = (int) file.getLong(40);
        while (file.getInt(header + 4) != 4) {
            header += SECTION;
        }
        int table = (int) file.getLong(header + 24);
        for (int entry : new int[] {table, table + 2 * RELOCATION}) {
            file.putLong(entry, file.getLong(table + RELOCATION)).putLong(entry + 8, 18);
        }
        return this;
    }

    Forgery withOverlappingSectionNames(int count) {
        int names = longName();
        beginSections(count);
        for (int index = 0; index < count; index++) {
            section(index, 3, names, LONG_NAME + 1);
        }
        return this;
    }

    Forgery withOverlappingSymbolNames(int count) {
        int names = longName();
        int symbols = file.position();
        for (int index = 0; index < count; index++) {
            file.putInt(index)
                    .putShort((short) 0x11)
                    .putShort((short) 1)
                    .putLong(index)
                    .putLong(1);
        }
        beginSections(2);
        section(LONG_NAME, 3, names, LONG_NAME + 1);
        section(LONG_NAME, 2, symbols, (long) SYMBOL * count);
        return this;
    }

    /** Sections locate relocations only if there is no dynamic segment, so that is struck out. */
    Forgery withOverlappingRelocationTables(int count) {
        for (int index = 0; index < file.getShort(56); index++) {
            int header = (int) file.getLong(32) + SEGMENT * index;
            file.putInt(header, file.getInt(header) == 2 ? 0 : file.getInt(header));
        }
        int table = file.position();
        for (long index = 0; index < count; index++) {
            file.putLong(8 * index).putLong(8).putLong(0);
        }
        int size = file.position() - table;
        beginSections(count);
        for (int index = 0; index < count; index++) {
            section(0, 4, table, size);
        }
        return this;
    }

    Path write(String name) throws IOException {
        return Files.write(Binaries.newFolder().resolve(name), Arrays.copyOf(file.array(), file.position()));
    }

    private int longName() {
        int start = file.position();
        Arrays.fill(file.array(), start, start + LONG_NAME, (byte) 'x');
        file.position(start + LONG_NAME + 8);
        return start;
    }

    /** The first section holds the names of all, and is the one that all link to. */
    private void beginSections(int count) {
        file.putLong(40, file.position()).putShort(60, (short) count).putShort(62, (short) 0);
    }

    private void section(int name, int type, long offset, long size) {
        int end = file.position() + SECTION;
        file.putInt(name).putInt(type).putLong(2).putLong(0).putLong(offset).putLong(size);
        file.position(end);
    }
}
