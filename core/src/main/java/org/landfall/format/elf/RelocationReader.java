package org.landfall.format.elf;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.landfall.image.Imports;
import org.landfall.image.Memory;
import org.landfall.image.Relocation;
import org.landfall.image.Relocation.Kind;
import org.landfall.image.Symbol;
import org.landfall.support.Allowance;
import org.landfall.support.ByteReader;
import org.landfall.support.Warnings;

/** Reads RELA, REL, RELR and Android's packed tables, and reduces them to one form. */
public final class RelocationReader {
    private record Entry(long address, Kind kind, @Nullable CodeField field, long symbol, long addend) {}

    private final Memory memory;
    private final ElfMachine machine;
    private final Warnings warnings;
    private final List<Entry> entries = new ArrayList<>();
    private final Allowance allowance;
    private long symbolCount;

    public RelocationReader(ElfFile file, ElfMachine machine, Memory memory, DynamicTable dynamic, Warnings warnings) {
        this.memory = memory;
        this.machine = machine;
        this.warnings = warnings;
        // An entry takes two words or more; a packed one patches a stored word of its own.
        allowance = new Allowance(
                file.bytes().limit() / file.wordSize(), "the file has more relocations than it has words");
        if (file.segment(ElfFile.DYNAMIC) == null) {
            readSections(file);
        } else {
            readDynamic(dynamic);
        }
    }

    /** One more than the highest symbol index in use. */
    public long symbolCount() {
        return symbolCount;
    }

    /** A static executable applies its own IFUNC relocations, which only its sections locate. */
    private void readSections(ElfFile file) {
        for (Section section : file.sections()) {
            boolean explicit = section.type() == Section.RELA;
            if (section.allocated() && (explicit || section.type() == Section.REL)) {
                warnings.reading("a relocation table", () -> read(file.read(section), explicit));
            }
        }
    }

    private void readDynamic(DynamicTable dynamic) {
        boolean explicit = dynamic.get(DynamicTable.PLT_RELOCATION_FORM) == DynamicTable.RELA;
        read(dynamic, DynamicTable.RELA, DynamicTable.RELA_SIZE, table -> read(table, true));
        read(dynamic, DynamicTable.REL, DynamicTable.REL_SIZE, table -> read(table, false));
        read(dynamic, DynamicTable.ANDROID_RELA, DynamicTable.ANDROID_RELA_SIZE, table -> readAndroid(table, true));
        read(dynamic, DynamicTable.ANDROID_REL, DynamicTable.ANDROID_REL_SIZE, table -> readAndroid(table, false));
        read(dynamic, DynamicTable.PLT_RELOCATIONS, DynamicTable.PLT_RELOCATIONS_SIZE, table -> read(table, explicit));
        read(dynamic, DynamicTable.RELR, DynamicTable.RELR_SIZE, this::readPacked);
        read(dynamic, DynamicTable.ANDROID_RELR, DynamicTable.ANDROID_RELR_SIZE, this::readPacked);
    }

    private void read(DynamicTable dynamic, long addressTag, long sizeTag, Consumer<ByteReader> reader) {
        if (dynamic.get(sizeTag) != 0) {
            warnings.reading("a relocation table", () -> reader.accept(dynamic.table(addressTag, sizeTag)));
        }
    }

    private void read(ByteReader table, boolean explicitAddends) {
        while (table.hasMore()) {
            add(table.word(), table.word(), explicitAddends ? table.signedWord() : 0, explicitAddends);
        }
    }

    private void readAndroid(ByteReader table, boolean explicitAddends) {
        AndroidRelocations.read(
                table, (address, info, addend) -> add(toWord(address), toWord(info), addend, explicitAddends));
    }

    private void add(long address, long info, long addend, boolean isExplicit) {
        allowance.spend(1);
        boolean wide = memory.wordSize() == 8;
        int type = (int) (wide ? info : info & 0xff);
        long symbol = info >>> (wide ? 32 : 8);
        Kind kind = machine.relocationKind(type);
        CodeField field = kind == Kind.OPAQUE ? machine.codeField(type) : null;
        // What a slot holds on disk only serves lazy binding, and is no addend.
        boolean isStored = !isExplicit && (kind == Kind.POINTER || kind == Kind.RESOLVER || field != null);
        long offset = isStored && memory.stores(address, memory.wordSize())
                ? memory.at(address).signedWord()
                : addend;
        if (type != 0) {
            entries.add(new Entry(address, kind, field, symbol, field == null ? offset : offset + field.bias()));
            symbolCount = Math.max(symbolCount, symbol + 1);
        }
    }

    /** An even word is an address; an odd one is a bitmap of the words that follow the last address. */
    private void readPacked(ByteReader table) {
        int wordSize = table.wordSize();
        int wordsPerBitmap = 8 * wordSize - 1;
        long next = 0;
        while (table.hasMore()) {
            long word = table.word();
            if ((word & 1) == 0) {
                addRelative(word);
                next = word + wordSize;
                continue;
            }
            for (int bit = 0; bit < wordsPerBitmap; bit++) {
                if ((word >>> (bit + 1) & 1) != 0) {
                    addRelative(next + (long) bit * wordSize);
                }
            }
            next += (long) wordsPerBitmap * wordSize;
        }
    }

    private void addRelative(long address) {
        allowance.spend(1);
        entries.add(new Entry(address, Kind.POINTER, null, 0, memory.at(address).word()));
    }

    public List<Relocation> resolve(List<Symbol> symbols, Imports imports) {
        List<Relocation> relocations = new ArrayList<>(entries.size());
        for (Entry entry : entries) {
            if (entry.symbol() == 0) {
                relocations.add(to(toWord(entry.addend()), entry));
            } else if (entry.symbol() < symbols.size()) {
                relocations.add(resolve(entry, symbols.get((int) entry.symbol()), imports));
            } else {
                warnings.add(Warnings.Kind.DAMAGE, "a relocation names a symbol that does not exist");
                relocations.add(new Relocation(entry.address(), Kind.OPAQUE, 0));
            }
        }
        return relocations;
    }

    /** A symbol that the file defines binds to that definition: interposition is not modelled. */
    private Relocation resolve(Entry entry, Symbol symbol, Imports imports) {
        if (entry.kind() == Kind.OPAQUE && (entry.field() == null || symbol.kind() == Symbol.Kind.IFUNC)) {
            return new Relocation(entry.address(), Kind.OPAQUE, 0);
        } else if (!symbol.defined() || entry.kind() == Kind.COPY) {
            return to(imports.add(symbol, entry.addend()), entry);
        }
        long target = toWord(symbol.address() + entry.addend());
        return symbol.kind() == Symbol.Kind.IFUNC
                ? new Relocation(entry.address(), Kind.RESOLVER, target)
                : to(target, entry);
    }

    private static Relocation to(long target, Entry entry) {
        CodeField field = entry.field();
        return field == null
                ? new Relocation(entry.address(), entry.kind(), target)
                : field.at(entry.address(), target);
    }

    private long toWord(long value) {
        return memory.wordSize() == 8 ? value : value & 0xffffffffL;
    }
}
