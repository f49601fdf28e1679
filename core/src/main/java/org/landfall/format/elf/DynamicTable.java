package org.landfall.format.elf;

import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.List;
import org.landfall.image.Image;
import org.landfall.image.Memory;
import org.landfall.image.Segment;
import org.landfall.support.Allowance;
import org.landfall.support.ByteReader;
import org.landfall.support.MalformedException;
import org.landfall.support.Warnings;

/** The entries of the dynamic segment. Empty for a static executable. */
public final class DynamicTable {
    public static final long NEEDED = 1;
    public static final long GOT = 3;
    public static final long INIT = 12;
    public static final long FINI = 13;
    public static final long SONAME = 14;
    public static final long RPATH = 15;
    public static final long RUNPATH = 29;
    public static final long FLAGS_1 = 0x6ffffffbL;
    static final long PLT_RELOCATIONS_SIZE = 2;
    static final long HASH = 4;
    public static final long STRINGS = 5;
    public static final long SYMBOLS = 6;
    public static final long RELA = 7;
    public static final long RELA_SIZE = 8;
    static final long REL = 17;
    static final long REL_SIZE = 18;
    static final long PLT_RELOCATION_FORM = 20;
    static final long PLT_RELOCATIONS = 23;
    public static final long INIT_ARRAY = 25;
    public static final long FINI_ARRAY = 26;
    public static final long INIT_ARRAY_SIZE = 27;
    public static final long FINI_ARRAY_SIZE = 28;
    public static final long PREINIT_ARRAY = 32;
    public static final long PREINIT_ARRAY_SIZE = 33;
    static final long RELR_SIZE = 35;
    static final long RELR = 36;
    static final long ANDROID_REL = 0x6000000fL;
    static final long ANDROID_REL_SIZE = 0x60000010L;
    static final long ANDROID_RELA = 0x60000011L;
    static final long ANDROID_RELA_SIZE = 0x60000012L;
    static final long ANDROID_RELR = 0x6fffe000L;
    static final long ANDROID_RELR_SIZE = 0x6fffe001L;
    static final long AUXILIARY = 0x7ffffffdL;
    static final long FILTER = 0x7fffffffL;
    static final long GNU_HASH = 0x6ffffef5L;
    static final long VERSION_INDICES = 0x6ffffff0L;
    static final long VERSIONS_DEFINED = 0x6ffffffcL;
    static final long VERSIONS_NEEDED = 0x6ffffffeL;

    private static final int MAX_ENTRIES = 65_536;

    private final Memory memory;
    private final Warnings warnings;
    private final LongArrayList tags = new LongArrayList();
    private final LongArrayList values = new LongArrayList();
    private final Long2LongOpenHashMap firstValues = new Long2LongOpenHashMap();

    public DynamicTable(ElfFile file, Memory memory, Warnings warnings) {
        this.memory = memory;
        this.warnings = warnings;
        Segment segment = file.segment(ElfFile.DYNAMIC);
        if (segment != null) {
            warnings.reading("the dynamic table", () -> read(memory.at(segment.address())));
        }
    }

    /** Reads the table of an image of this format again. */
    public static DynamicTable of(Image image) {
        return new DynamicTable(ElfFile.of(image), image.memory(), image.warnings());
    }

    private void read(ByteReader in) {
        for (long tag = in.word(); tag != 0; tag = in.word()) {
            if (tags.size() == MAX_ENTRIES) {
                throw new MalformedException("it has more than " + MAX_ENTRIES + " entries");
            }
            long value = in.word();
            tags.add(tag);
            values.add(value);
            firstValues.putIfAbsent(tag, value);
        }
    }

    public boolean has(long tag) {
        return firstValues.containsKey(tag);
    }

    /** The value of {@code tag}, or 0 if there is none. */
    public long get(long tag) {
        return firstValues.get(tag);
    }

    /** The strings that every entry with {@code tag} names. */
    public List<String> strings(long tag) {
        List<String> found = new ArrayList<>();
        Allowance names = Allowance.forNames(memory.bytes().limit());
        for (int index = 0; index < tags.size(); index++) {
            if (tags.getLong(index) == tag) {
                long offset = values.getLong(index);
                warnings.reading("the dynamic table", () -> found.add(names.stringAt(stringTable(), offset)));
            }
        }
        return found;
    }

    public ByteReader stringTable() {
        ByteReader rest = memory.at(get(STRINGS));
        return rest.take(rest.remaining());
    }

    /** The table that one tag locates and another measures. */
    public ByteReader table(long addressTag, long sizeTag) {
        return memory.at(get(addressTag)).take(get(sizeTag));
    }
}
