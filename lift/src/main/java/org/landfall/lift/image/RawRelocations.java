package org.landfall.lift.image;

import java.util.HashMap;
import java.util.Map;
import org.landfall.image.Image;
import org.landfall.support.ByteReader;
import org.landfall.support.Hex;

/** What the analyses do not keep of a relocation: its exact type, its symbol's name and a large addend. */
public final class RawRelocations {
    private static final long STRINGS = 5;
    private static final long SYMBOLS = 6;
    private static final long RELA = 7;
    private static final long RELA_SIZE = 8;
    private static final int SYMBOL_SIZE = 24;

    public record Entry(int type, long symbol, long addend) {}

    private final Image image;
    private final Map<Long, Entry> entries = new HashMap<>();

    public RawRelocations(Image image) {
        this.image = image;
        if (image.dynamic().get(RELA_SIZE) != 0) {
            ByteReader in = image.memory()
                    .at(image.dynamic().get(RELA))
                    .take(image.dynamic().get(RELA_SIZE));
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
                .at(image.dynamic().get(SYMBOLS) + SYMBOL_SIZE * entry.symbol())
                .u32();
        return image.memory().at(image.dynamic().get(STRINGS) + name).string();
    }
}
