package org.landfall.cfg.entries;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import org.landfall.image.Image;
import org.landfall.image.Layout;
import org.landfall.support.ByteReader;
import org.landfall.support.MalformedException;
import org.landfall.support.Range;

/** Reads the table of functions that Go's runtime walks stacks with, and that no stripping removes. */
final class GoFunctions {
    private static final long SINCE_1_2 = 0xfffffffbL;
    private static final long SINCE_1_16 = 0xfffffffaL;
    private static final long SINCE_1_18 = 0xfffffff0L;
    private static final long SINCE_1_20 = 0xfffffff1L;
    private static final int HEADER_SIZE = 8;

    /** The header's offsets of the tables of names, units, files and values, which come before that of the entries. */
    private static final int OTHER_TABLES = 4;

    private GoFunctions() {}

    /** The entries in address order; none if the image has no such table. */
    static long[] entries(Image image) {
        Range section = image.layout().find(Layout.Landmark.GO_FUNCTIONS);
        if (section != null) {
            try {
                return read(section.start(), image);
            } catch (MalformedException problem) {
                image.warnings().damaged("Go's function table", problem);
                image.warnings().doubts().addLostFrames();
                return new long[0];
            }
        }
        boolean isGo = image.layout().find(Layout.Landmark.GO_BUILD_INFO) != null;
        return isGo || !image.layout().fromSections() ? search(image) : new long[0];
    }

    private static long[] search(Image image) {
        int word = image.wordSize();
        for (Range range : image.layout().data().list()) {
            ByteReader in = image.memory().at(range.start());
            for (long at = (range.start() + word - 1) & -word;
                    at + HEADER_SIZE <= range.end() && HEADER_SIZE + at - in.address() <= in.remaining();
                    at += word) {
                in.skip(at - in.address());
                long[] entries = isMagic(in.u32()) ? readIfValid(at, image) : new long[0];
                if (entries.length > 0) {
                    return entries;
                }
            }
        }
        return new long[0];
    }

    private static boolean isMagic(long number) {
        return number == SINCE_1_2 || number == SINCE_1_16 || number == SINCE_1_18 || number == SINCE_1_20;
    }

    private static long[] readIfValid(long address, Image image) {
        try {
            return read(address, image);
        } catch (MalformedException notTheTable) {
            return new long[0];
        }
    }

    private static long[] read(long header, Image image) {
        ByteReader in = image.memory().at(header);
        long version = in.u32();
        int zero = in.u16();
        in.skip(1); // the size of the smallest instruction
        if (!isMagic(version) || zero != 0 || in.u8() != image.wordSize()) {
            throw new MalformedException("its version is not known");
        }
        long count = in.word();
        if (version == SINCE_1_2) {
            return rows(in, count, 0, image);
        }
        in.word(); // the number of files
        long text = version == SINCE_1_16 ? 0 : textStart(in, image);
        in.skip((long) OTHER_TABLES * image.wordSize());
        return rows(image.memory().at(header + in.word()), count, text, image);
    }

    private static long textStart(ByteReader in, Image image) {
        long start = image.pointerAt(in.address()).orElse(0);
        in.word();
        return start == 0 ? image.layout().startOf(Layout.Landmark.TEXT) : start;
    }

    /** A row is an entry and the place of its details: two words, or two 32-bit offsets where there is a base. */
    private static long[] rows(ByteReader in, long count, long base, Image image) {
        LongArrayList entries = new LongArrayList();
        long previous = 0;
        for (long row = 0; row < count; row++) {
            long entry = base == 0 ? image.pointerAt(in.address()).orElse(0) : base + in.u32();
            in.skip(base == 0 ? 2L * image.wordSize() : Integer.BYTES);
            if (entry < previous || !image.isCode(entry)) {
                throw new MalformedException("its entries are not ascending addresses of code");
            }
            entries.add(entry);
            previous = entry;
        }
        return entries.toLongArray();
    }
}
