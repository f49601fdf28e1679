package org.landfall.format.elf;

import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.List;
import org.landfall.support.ByteReader;
import org.landfall.support.Range;
import org.landfall.support.Ranges;
import org.landfall.support.Warnings;

/**
 * The relocations that a linker keeps under {@code --emit-relocs}. In a file at a fixed address they tell a pointer
 * from a number that only looks like one.
 */
public final class KeptRelocations {
    private final LongSet relocated = new LongOpenHashSet();
    private final Ranges covered;

    public KeptRelocations(ElfFile file, Warnings warnings) {
        List<Section> sections = file.type() == ElfFile.SHARED ? List.of() : file.sections();
        List<Range> ranges = new ArrayList<>();
        for (Section table : sections) {
            boolean isKept = (table.type() == Section.RELA || table.type() == Section.REL) && !table.allocated();
            Section target =
                    isKept && table.info() > 0 && table.info() < sections.size() ? sections.get(table.info()) : null;
            // The linker fills the global offset table itself, and keeps no record of that.
            if (target != null
                    && target.allocated()
                    && !target.executable()
                    && !target.name().startsWith(".got")) {
                warnings.reading(table.name(), () -> {
                    read(file.read(table), table.type() == Section.RELA);
                    ranges.add(target.range());
                });
            }
        }
        covered = new Ranges(ranges);
    }

    private void read(ByteReader in, boolean explicitAddends) {
        while (in.hasMore()) {
            relocated.add(in.word());
            in.skip((explicitAddends ? 2L : 1L) * in.wordSize());
        }
    }

    public boolean mayHoldPointer(long cell) {
        return !covered.contains(cell) || relocated.contains(cell);
    }
}
