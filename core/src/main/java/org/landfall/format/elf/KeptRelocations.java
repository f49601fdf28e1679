package org.landfall.format.elf;

import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.ArrayList;
import java.util.List;
import org.landfall.image.Image;
import org.landfall.support.ByteReader;
import org.landfall.support.Range;
import org.landfall.support.Ranges;

/**
 * The relocations that a linker keeps under {@code --emit-relocs}. In a file at a fixed address they tell a pointer from
 * a number that only looks like one.
 */
public final class KeptRelocations {
    private final Image image;
    private final LongSet relocated = new LongOpenHashSet();
    private final Ranges covered;

    public KeptRelocations(Image image) {
        this.image = image;
        List<Section> sections =
                image.positionIndependent() ? List.of() : image.file().sections();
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
                image.warnings().reading(table.name(), () -> {
                    read(table);
                    ranges.add(target.range());
                });
            }
        }
        covered = new Ranges(ranges);
    }

    private void read(Section table) {
        ByteReader in = image.file().read(table);
        while (in.hasMore()) {
            relocated.add(in.word());
            in.skip((table.type() == Section.RELA ? 2L : 1L) * image.wordSize());
        }
    }

    public boolean mayHoldPointer(long cell) {
        return !covered.contains(cell) || relocated.contains(cell) || image.relocationAt(cell) != null;
    }
}
