package org.landfall.dwarf;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.landfall.image.ObjectFile;
import org.landfall.support.ByteReader;
import org.landfall.support.Lazy;

/** The debug sections of one file, or one unit's share of those of a package. A missing section is empty. */
final class Sections {
    enum Name {
        INFO,
        TYPES,
        ABBREV,
        STR,
        LINE_STR,
        STR_OFFSETS,
        ADDR,
        LINE,
        RANGES,
        RNGLISTS,
        LOC,
        LOCLISTS,
        CU_INDEX,
        TU_INDEX,
        SUP
    }

    private static final ByteReader EMPTY = new ByteReader(ByteBuffer.allocate(0), 8, 0, 0, 0);

    final ObjectFile file;

    /** A name can have several sections: an unlinked file has one for each type unit. */
    private final Map<Name, Lazy<List<ByteReader>>> contents = new EnumMap<>(Name.class);

    Sections(ObjectFile file, boolean split) {
        this.file = file;
        for (Name name : Name.values()) {
            boolean suffixed = split && name != Name.CU_INDEX && name != Name.TU_INDEX;
            String ending = "debug_" + name.name().toLowerCase(Locale.ROOT) + (suffixed ? ".dwo" : "");
            contents.put(name, new Lazy<>(() -> file.debugSections(ending)));
        }
    }

    /** One unit's view of a package: each section in {@code starts} begins at the offset given there. */
    Sections(Sections whole, Map<Name, Long> starts) {
        file = whole.file;
        contents.putAll(whole.contents);
        starts.forEach((name, start) -> contents.put(
                name, new Lazy<>(() -> List.of(whole.at(name, start).rest()))));
    }

    boolean littleEndian() {
        return file.bytes().order() == ByteOrder.LITTLE_ENDIAN;
    }

    /** New cursors over each section of this name. */
    List<ByteReader> all(Name name) {
        return stored(name).stream().map(section -> section.at(0)).toList();
    }

    ByteReader at(Name name, long offset) {
        List<ByteReader> stored = stored(name);
        return (stored.isEmpty() ? EMPTY : stored.get(0)).at(offset);
    }

    private List<ByteReader> stored(Name name) {
        Lazy<List<ByteReader>> content = contents.get(name);
        return content == null ? List.of() : content.get();
    }
}
