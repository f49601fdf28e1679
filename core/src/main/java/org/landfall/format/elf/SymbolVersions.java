package org.landfall.format.elf;

import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.landfall.image.Memory;
import org.landfall.support.Allowance;
import org.landfall.support.ByteReader;
import org.landfall.support.MalformedException;
import org.landfall.support.Warnings;

/** The GNU version of each dynamic symbol. */
final class SymbolVersions {
    static final Version NONE = new Version("", "", false);

    private static final int HIDDEN = 0x8000;
    private static final int FIRST_NAMED_INDEX = 2;

    record Version(String name, String library, boolean hidden) {}

    private final Map<Integer, Version> byIndex = new HashMap<>();
    private final Allowance names;
    private @Nullable ByteReader indices;

    SymbolVersions(DynamicTable dynamic, Memory memory, Warnings warnings) {
        names = Allowance.forNames(memory.bytes().limit());
        if (!dynamic.has(DynamicTable.VERSION_INDICES)) {
            return;
        }
        warnings.reading("the symbol version table", () -> {
            indices = memory.at(dynamic.get(DynamicTable.VERSION_INDICES));
            if (dynamic.has(DynamicTable.VERSIONS_NEEDED)) {
                readNeeded(memory.at(dynamic.get(DynamicTable.VERSIONS_NEEDED)), dynamic.stringTable());
            }
            if (dynamic.has(DynamicTable.VERSIONS_DEFINED)) {
                readDefined(memory.at(dynamic.get(DynamicTable.VERSIONS_DEFINED)), dynamic.stringTable());
            }
        });
    }

    Version of(int symbol) {
        if (indices == null || indices.remaining() < 2L * symbol + 2) {
            return NONE;
        }
        int index = indices.at(indices.address() + 2L * symbol).u16();
        Version version = byIndex.getOrDefault(index & ~HIDDEN, NONE);
        return (index & HIDDEN) == 0 ? version : new Version(version.name(), version.library(), true);
    }

    private void readNeeded(ByteReader first, ByteReader strings) {
        long address = first.address();
        long next;
        do {
            ByteReader need = first.at(address + 4);
            String library = names.stringAt(strings, need.u32());
            readNeededVersions(first.at(address + need.u32()), library, strings);
            next = need.u32();
            address += next;
        } while (next != 0);
    }

    private void readNeededVersions(ByteReader first, String library, ByteReader strings) {
        long address = first.address();
        long next;
        do {
            ByteReader entry = first.at(address + 6);
            int index = entry.u16() & ~HIDDEN;
            define(index, new Version(names.stringAt(strings, entry.u32()), library, false));
            next = entry.u32();
            address += next;
        } while (next != 0);
    }

    private void readDefined(ByteReader first, ByteReader strings) {
        long address = first.address();
        long next;
        do {
            ByteReader definition = first.at(address + 4);
            int index = definition.u16();
            definition.skip(6); // count, hash
            String name =
                    names.stringAt(strings, first.at(address + definition.u32()).u32());
            if (index >= FIRST_NAMED_INDEX) {
                define(index, new Version(name, "", false));
            }
            next = definition.u32();
            address += next;
        } while (next != 0);
    }

    /** Refusing repeats also bounds the work on chains that overlap. */
    private void define(int index, Version version) {
        if (byIndex.putIfAbsent(index, version) != null) {
            throw new MalformedException("version " + index + " is listed twice");
        }
    }
}
