package org.landfall.damage;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.landfall.format.elf.ElfFile;
import org.landfall.format.elf.Section;
import org.landfall.support.Range;
import org.landfall.support.Warnings;
import org.landfall.testing.Binaries;

/** A sound binary, and the parts of it that are to be damaged. */
public final class Victim {
    /** What a pattern of section names must match to include the ELF, program and section headers. */
    static final String HEADERS = "headers";

    private static final int[] EXTREMES = {0, 1, 0x7f, 0x80, 0xff};

    private final byte[] original;
    private final List<Range> parts = new ArrayList<>();

    /** The parts are the sections whose names match {@code pattern}. */
    public Victim(Path binary, String pattern) throws IOException {
        original = Files.readAllBytes(binary);
        ElfFile file = ElfFile.of(binary, ByteBuffer.wrap(original), new Warnings());
        boolean wide = file.wordSize() == 8;
        if (HEADERS.matches(pattern)) {
            long segments = file.bytes().getShort(wide ? 56 : 44);
            long sections = file.sections().size();
            long table = wide ? file.bytes().getLong(40) : file.bytes().getInt(32);
            add(0, wide ? 64 + 56 * segments : 52 + 32 * segments);
            add(table, (wide ? 64 : 40) * sections);
        }
        for (Section section : file.sections()) {
            if (section.name().matches(pattern) && section.type() != Section.NO_BITS) {
                add(section.offset(), section.size());
            }
        }
    }

    private void add(long offset, long size) {
        if (size > 0) {
            parts.add(new Range(offset, offset + size));
        }
    }

    /** One program as different compilers, linkers, word sizes and byte orders leave it. */
    public static List<Path> binaries() {
        return Stream.of(
                        "g++ -O2 -g",
                        "clang++-16 -O1 -g -fno-pie -no-pie -fuse-ld=lld -fbasic-block-sections=all",
                        "g++ -O0 -gdwarf-4 -fPIC -shared -Wl,-z,pack-relative-relocs,--hash-style=sysv,--default-symver",
                        "i686-linux-gnu-g++ -O1 -g",
                        "powerpc-linux-gnu-g++ -O1 -g -Wl,-z,max-page-size=4096",
                        "aarch64-linux-gnu-g++ -O1 -g -Wl,-z,max-page-size=4096")
                .map(command -> Binaries.fixture("damage/victim.cc", command + " -std=c++14 -w"))
                .toList();
    }

    /** The sound bytes of all parts, one after another. */
    byte[] content() {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        parts.forEach(part -> out.write(original, (int) part.start(), (int) part.size()));
        return out.toByteArray();
    }

    /** The file with {@code content} in place of its {@link #content}, as far as it reaches. */
    byte[] with(ByteBuffer content) {
        byte[] copy = original.clone();
        for (Range part : parts) {
            content.get(copy, (int) part.start(), (int) Math.min(part.size(), content.remaining()));
        }
        return copy;
    }

    /** The file with a few bytes of one part changed. */
    public byte[] damaged(Random random) {
        byte[] copy = original.clone();
        Range part = parts.get(random.nextInt(parts.size()));
        for (int changes = 1 + random.nextInt(8); changes > 0; changes--) {
            int value = random.nextBoolean() ? EXTREMES[random.nextInt(EXTREMES.length)] : random.nextInt();
            copy[(int) random.nextLong(part.start(), part.end())] = (byte) value;
        }
        return copy;
    }
}
