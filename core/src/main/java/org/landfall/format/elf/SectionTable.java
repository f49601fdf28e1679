package org.landfall.format.elf;

import java.util.ArrayList;
import java.util.List;
import org.landfall.support.Allowance;
import org.landfall.support.ByteReader;
import org.landfall.support.MalformedException;
import org.landfall.support.Warnings;

/** Reads the section headers. The loader ignores them, so a file whose table is damaged is analysed without. */
record SectionTable(ByteReader file, long offset, int entrySize, int count, int namesIndex) {
    private static final int INDEX_IN_FIRST_ENTRY = 0xffff;

    /** Whether the header's description is self-consistent, so that a table past the end means a truncated file. */
    boolean plausible() {
        boolean aligned = offset > 0 && offset < Integer.MAX_VALUE && offset % file.wordSize() == 0;
        return aligned && entrySize == expectedEntrySize() && namesIndex < count;
    }

    long size() {
        return (long) entrySize * count;
    }

    List<Section> read(Warnings warnings) {
        if (offset == 0) {
            return List.of();
        }
        try {
            return sections();
        } catch (MalformedException problem) {
            warnings.damaged("the section table", problem);
            return List.of();
        }
    }

    private int expectedEntrySize() {
        return file.wordSize() == 8 ? 64 : 40;
    }

    private List<Section> sections() {
        if (entrySize != expectedEntrySize()) {
            throw new MalformedException("its entries have " + entrySize + " bytes");
        }
        // Counts that do not fit the ELF header are kept in the first entry.
        Section first = entry(0, "");
        long total = count == 0 ? first.size() : count;
        Section namesSection = entry(namesIndex == INDEX_IN_FIRST_ENTRY ? first.link() : namesIndex, "");
        ByteReader names = file.at(namesSection.offset()).take(namesSection.size());
        if (total < 0 || total > file.remaining() / entrySize) {
            throw new MalformedException("it counts more sections than the file can hold");
        }
        Allowance allowance = Allowance.forNames(file.remaining());
        List<Section> sections = new ArrayList<>();
        for (long index = 0; index < total; index++) {
            long nameOffset = file.at(offset + index * entrySize).u32();
            sections.add(entry(index, nameOffset < namesSection.size() ? allowance.stringAt(names, nameOffset) : ""));
        }
        return sections;
    }

    private Section entry(long index, String name) {
        ByteReader in = file.at(offset + index * entrySize);
        in.skip(4); // name
        return new Section(name, in.s32(), in.word(), in.word(), in.word(), in.word(), in.s32(), in.s32());
    }
}
