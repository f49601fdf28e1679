package org.landfall.lift.image;

import java.util.HashMap;
import java.util.Map;
import org.landfall.format.elf.DynamicTable;
import org.landfall.image.Image;
import org.landfall.support.ByteReader;
import org.landfall.support.Hex;

/** Rereads the RELA table for what {@code Relocation} drops: the exact type, the symbol's name and a large addend. */
public final class RawRelocations {
    private static final int SYMBOL_SIZE = 24;

    public record Entry(int type, long symbol, long addend) {}

    private final Image image;
    private final DynamicTable dynamic;
    private final Map<Long, Entry> entries = new HashMap<>();

    public RawRelocations(Image image) {
        this.image = image;
        dynamic = DynamicTable.of(image);
        if (dynamic.get(DynamicTable.RELA_SIZE) != 0) {
            ByteReader in = dynamic.table(DynamicTable.RELA, DynamicTable.RELA_SIZE);
            while (in.hasMore()) {
                long address = in.u64();
                entries.put(address, new Entry(in.s32(), in.u32(), in.u64()));
            }
        }
    }

    /** The addend of a relocation against an import; 0 for a slot of the procedure linkage table. */
    public long addendAt(long address) {
        Entry entry = entries.get(address);
        return entry == null ? 0 : entry.addend();
    }

    public Entry at(long address) {
        Entry entry = entries.get(address);
        if (entry == null) {
            throw new Unliftable("the relocation at " + Hex.of(address) + " is not supported");
        }
        return entry;
    }

    public String symbolName(Entry entry) {
        long name = image.memory()
                .at(dynamic.get(DynamicTable.SYMBOLS) + SYMBOL_SIZE * entry.symbol())
                .u32();
        return dynamic.stringTable().stringAt(name);
    }
}
