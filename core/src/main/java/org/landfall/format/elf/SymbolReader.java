package org.landfall.format.elf;

import java.util.ArrayList;
import java.util.List;
import org.landfall.format.elf.SymbolVersions.Version;
import org.landfall.image.Memory;
import org.landfall.image.Symbol;
import org.landfall.support.Allowance;
import org.landfall.support.ByteReader;
import org.landfall.support.MalformedException;
import org.landfall.support.Warnings;

/** Reads symbol tables: the static one through its section, the dynamic one as the loader finds it. */
public final class SymbolReader {
    private static final int ABSOLUTE_SECTION = 0xfff1;
    private static final int INTERNAL = 1;
    private static final int HIDDEN = 2;

    private SymbolReader() {}

    public static List<Symbol> staticSymbols(ElfFile file, Warnings warnings) {
        List<Symbol> symbols = new ArrayList<>();
        for (Section section : file.sections()) {
            if (section.type() == Section.SYMBOLS) {
                warnings.reading("the symbol table", () -> {
                    ByteReader table = file.read(section);
                    ByteReader names = file.read(file.linked(section));
                    Allowance allowance = Allowance.forNames(file.bytes().limit());
                    while (table.hasMore()) {
                        symbols.add(read(table, names, allowance, SymbolVersions.NONE, false));
                    }
                });
                break;
            }
        }
        return symbols;
    }

    /** Reads at least {@code referenced} symbols, since a hash table need not cover the imports. */
    public static List<Symbol> dynamicSymbols(DynamicTable dynamic, Memory memory, long referenced, Warnings warnings) {
        List<Symbol> symbols = new ArrayList<>();
        if (!dynamic.has(DynamicTable.SYMBOLS)) {
            return symbols;
        }
        SymbolVersions versions = new SymbolVersions(dynamic, memory, warnings);
        long count = Math.max(referenced, hashedCount(dynamic, memory, warnings));
        warnings.reading("the dynamic symbol table", () -> {
            ByteReader table = memory.at(dynamic.get(DynamicTable.SYMBOLS));
            ByteReader names = dynamic.stringTable();
            Allowance allowance = Allowance.forNames(memory.bytes().limit());
            for (int index = 0; index < count; index++) {
                symbols.add(read(table, names, allowance, versions.of(index), true));
            }
        });
        return symbols;
    }

    private static long hashedCount(DynamicTable dynamic, Memory memory, Warnings warnings) {
        try {
            if (dynamic.has(DynamicTable.HASH)) {
                return memory.at(dynamic.get(DynamicTable.HASH) + 4).u32();
            }
            return dynamic.has(DynamicTable.GNU_HASH) ? gnuHashCount(memory.at(dynamic.get(DynamicTable.GNU_HASH))) : 0;
        } catch (MalformedException problem) {
            warnings.damaged("the symbol hash table", problem);
            return 0;
        }
    }

    /** The table ends with the chain of the highest bucket; a set low bit ends a chain. */
    private static long gnuHashCount(ByteReader in) {
        long buckets = in.u32();
        long firstHashed = in.u32();
        long bloomWords = in.u32();
        in.skip(4 + bloomWords * in.wordSize());
        long last = 0;
        for (long bucket = 0; bucket < buckets; bucket++) {
            last = Math.max(last, in.u32());
        }
        if (last < firstHashed) {
            return firstHashed;
        }
        in.skip(4 * (last - firstHashed));
        while ((in.u32() & 1) == 0) {
            last++;
        }
        return last + 1;
    }

    private static Symbol read(ByteReader in, ByteReader names, Allowance allowance, Version version, boolean dynamic) {
        long nameOffset = in.u32();
        boolean wide = in.wordSize() == 8;
        ByteReader extent = wide ? in : in.take(8);
        int info = in.u8();
        int visibility = in.u8() & 3;
        int section = in.u16();
        long address = extent.word();
        long size = extent.word();
        Symbol.Kind kind = section == ABSOLUTE_SECTION ? Symbol.Kind.OTHER : kind(info & 0xf);
        Symbol.Binding binding = binding(info >> 4);
        boolean defined = section != 0;
        boolean visible = binding != Symbol.Binding.LOCAL && visibility != HIDDEN && visibility != INTERNAL;
        String name = nameOffset < names.remaining() ? allowance.stringAt(names, nameOffset) : "";
        return new Symbol(
                dynamic ? name : withoutVersion(name),
                address,
                size,
                kind,
                binding,
                defined,
                dynamic && defined && visible,
                version.name(),
                version.library(),
                version.hidden());
    }

    /** A static table spells the version into the name, as in {@code memcpy@GLIBC_2.14}. */
    private static String withoutVersion(String name) {
        int version = name.indexOf('@');
        return version > 0 ? name.substring(0, version) : name;
    }

    private static Symbol.Kind kind(int type) {
        return switch (type) {
            case 0 -> Symbol.Kind.UNTYPED;
            case 1 -> Symbol.Kind.OBJECT;
            case 2 -> Symbol.Kind.FUNCTION;
            case 10 -> Symbol.Kind.IFUNC;
            default -> Symbol.Kind.OTHER;
        };
    }

    private static Symbol.Binding binding(int binding) {
        return switch (binding) {
            case 0 -> Symbol.Binding.LOCAL;
            case 2 -> Symbol.Binding.WEAK;
            default -> Symbol.Binding.GLOBAL;
        };
    }
}
