package org.landfall.dwarf;

import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;
import org.landfall.dwarf.Sections.Name;
import org.landfall.support.Allowance;
import org.landfall.support.ByteReader;
import org.landfall.support.Hex;
import org.landfall.support.MalformedException;
import org.landfall.support.Sorted;

/** The units of one file: a binary, a debug file, its supplementary file, a split object or a package of those. */
final class UnitFile {
    private record TableKey(Sections sections, long offset, Encoding encoding) {}

    private final List<Unit> units = new ArrayList<>();
    private final long[] starts;

    /** Type units by signature, and split units by their id. */
    private final Map<Long, Unit> byId = new HashMap<>();

    private final Map<TableKey, Long2ObjectMap<Abbreviation>> tables = new ConcurrentHashMap<>();
    private final Allowance tableBytes;
    private final @Nullable UnitFile supplement;
    final Sections sections;
    final boolean split;

    UnitFile(Sections sections, boolean split, @Nullable UnitFile supplement) {
        this.sections = sections;
        this.split = split;
        this.supplement = supplement;
        tableBytes = new Allowance(8L * sections.at(Name.ABBREV, 0).remaining(), "its abbreviation tables overlap");
        PackageIndex index = new PackageIndex(sections);
        readHeaders(Name.INFO, index);
        starts = units.stream().mapToLong(unit -> unit.start).toArray();
        readHeaders(Name.TYPES, index);
    }

    private void readHeaders(Name name, PackageIndex index) {
        for (ByteReader in : sections.all(name)) {
            while (in.hasMore()) {
                PackageIndex.Row row = index.rowAt(name, in.address());
                Unit unit = new Unit(this, row == null ? sections : row.sections(), in, name == Name.TYPES);
                units.add(unit);
                byId.putIfAbsent(row == null ? unit.id : row.id(), unit);
            }
        }
    }

    List<Unit> units() {
        return units;
    }

    @Nullable
    Unit withId(long id) {
        return byId.get(id);
    }

    Long2ObjectMap<Abbreviation> abbreviations(Sections from, long offset, Encoding encoding) {
        return tables.computeIfAbsent(new TableKey(from, offset, encoding), this::readTable);
    }

    private Long2ObjectMap<Abbreviation> readTable(TableKey key) {
        ByteReader in = key.sections().at(Name.ABBREV, key.offset());
        Long2ObjectMap<Abbreviation> table = Abbreviation.table(in, key.encoding());
        synchronized (tableBytes) {
            // In a package, each type unit reads its file's table again.
            tableBytes.spend(split ? 0 : in.address() - key.offset());
        }
        return table;
    }

    Entry entryAt(long offset) {
        int index = Sorted.floor(starts, offset);
        if (index < 0) {
            throw new MalformedException("no unit holds the entry at " + Hex.of(offset));
        }
        return units.get(index).entryAt(offset);
    }

    Entry typeWithSignature(long signature) {
        Unit unit = byId.get(signature);
        if (unit == null) {
            throw new MalformedException("no type unit has the signature " + Hex.of(signature));
        }
        return unit.entryAt(unit.start + unit.typeOffset);
    }

    UnitFile supplement() {
        if (supplement == null) {
            throw new MalformedException("it refers to a supplementary file that is missing");
        }
        return supplement;
    }
}
