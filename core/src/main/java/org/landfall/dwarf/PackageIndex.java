package org.landfall.dwarf;

import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.landfall.dwarf.Sections.Name;
import org.landfall.support.ByteReader;
import org.landfall.support.MalformedException;

/** Says which part of each section of a {@code .dwp} file belongs to a unit. Empty for any other file. */
final class PackageIndex {
    private static final int MAX_COLUMNS = 16;
    private static final Map<Long, Name> GNU_COLUMNS =
            Map.of(1L, Name.INFO, 2L, Name.TYPES, 3L, Name.ABBREV, 5L, Name.LOC, 6L, Name.STR_OFFSETS);
    private static final Map<Long, Name> COLUMNS =
            Map.of(1L, Name.INFO, 3L, Name.ABBREV, 5L, Name.LOCLISTS, 6L, Name.STR_OFFSETS, 8L, Name.RNGLISTS);

    record Row(long id, Sections sections) {}

    private record Position(Name section, long offset) {}

    private final Sections whole;
    private final Map<Position, Row> rows = new HashMap<>();

    PackageIndex(Sections whole) {
        this.whole = whole;
        whole.all(Name.CU_INDEX).forEach(this::read);
        whole.all(Name.TU_INDEX).forEach(this::read);
    }

    private void read(ByteReader in) {
        if (!in.hasMore()) {
            return;
        }
        Map<Long, Name> names = in.u32() == 2 ? GNU_COLUMNS : COLUMNS;
        long columns = in.u32();
        in.u32(); // units
        long slots = in.u32();
        if (columns > MAX_COLUMNS) {
            throw new MalformedException("a package index has " + columns + " columns");
        }
        ByteReader ids = in.take(8 * slots);
        ByteReader numbers = in.take(4 * slots);
        while (ids.hasMore()) {
            long id = ids.u64();
            long number = numbers.u32();
            if (number != 0) {
                ByteReader header = in.at(in.address()).take(4 * columns);
                addRow(id, names, header, in.at(in.address() + 4 * columns * number));
            }
        }
    }

    private void addRow(long id, Map<Long, Name> names, ByteReader header, ByteReader offsets) {
        Map<Name, Long> starts = new EnumMap<>(Name.class);
        while (header.hasMore()) {
            Name name = names.get(header.u32());
            long offset = offsets.u32();
            if (name != null) {
                starts.put(name, offset);
            }
        }
        Name home = starts.containsKey(Name.TYPES) && !starts.containsKey(Name.INFO) ? Name.TYPES : Name.INFO;
        rows.put(new Position(home, starts.getOrDefault(home, -1L)), new Row(id, new Sections(whole, starts)));
    }

    @Nullable
    Row rowAt(Name section, long offset) {
        return rows.get(new Position(section, offset));
    }
}
