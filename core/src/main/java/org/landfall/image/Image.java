package org.landfall.image;

import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.landfall.format.elf.DynamicTable;
import org.landfall.format.elf.ElfFile;
import org.landfall.format.elf.RelocationReader;
import org.landfall.format.elf.Section;
import org.landfall.format.elf.Segment;
import org.landfall.format.elf.SymbolReader;
import org.landfall.support.BadFileException;
import org.landfall.support.Range;
import org.landfall.support.Ranges;
import org.landfall.support.Sorted;
import org.landfall.support.Warnings;

/** An executable or shared library as the loader would leave it, at its link-time addresses. */
public final class Image {
    private static final long PIE_FLAG = 0x08000000;

    private final ElfFile file;
    private final @Nullable ElfFile debugFile;
    private final Machine machine;
    private final Warnings warnings;
    private final Memory memory;
    private final DynamicTable dynamic;
    private final Layout layout;
    private final Imports imports;
    private final Symbols symbols;
    private final List<Relocation> relocations;
    private final Long2ObjectOpenHashMap<Relocation> relocationsByAddress;
    private final Ranges copies;

    /** Code and constants lie below this, and reading them need not miss in a large table. */
    private final long lowestRelocated;

    private final long globalOffsetTable;

    /** Takes further symbols from {@code debugFile}, if there is one. */
    public Image(ElfFile file, @Nullable ElfFile debugFile, Warnings warnings) throws BadFileException {
        this.file = file;
        this.debugFile = debugFile;
        this.warnings = warnings;
        machine = requireLinked(file);
        memory = new Memory(file);
        dynamic = new DynamicTable(file, memory, warnings);
        layout = new Layout(file, memory);
        globalOffsetTable = globalOffsetTable(file, dynamic);
        imports = new Imports(file.wordSize());

        RelocationReader reader = new RelocationReader(file, machine, memory, dynamic, warnings);
        List<Symbol> all = SymbolReader.dynamicSymbols(dynamic, memory, reader.symbolCount(), warnings);
        relocations = reader.resolve(all, imports);
        List<Symbol> own = SymbolReader.staticSymbols(file, warnings);
        all.addAll(own.isEmpty() && debugFile != null ? SymbolReader.staticSymbols(debugFile, warnings) : own);
        symbols = new Symbols(all);

        relocationsByAddress = new Long2ObjectOpenHashMap<>(relocations.size());
        lowestRelocated =
                relocations.stream().mapToLong(Relocation::address).min().orElse(Long.MAX_VALUE);
        List<Range> copied = new ArrayList<>();
        for (Relocation relocation : relocations) {
            relocationsByAddress.put(relocation.address(), relocation);
            Symbol source = relocation.kind() == Relocation.Kind.COPY ? imports.at(relocation.value()) : null;
            if (source != null) {
                copied.add(new Range(relocation.address(), relocation.address() + Math.max(1, source.size())));
            }
        }
        copies = new Ranges(copied);
    }

    private static Machine requireLinked(ElfFile file) throws BadFileException {
        if (file.type() == ElfFile.OBJECT) {
            throw new BadFileException(file.path(), "an object file; link it into an executable or library first");
        } else if (file.type() == ElfFile.CORE) {
            throw new BadFileException(file.path(), "a core dump, not an executable or shared library");
        } else if (file.type() != ElfFile.EXECUTABLE && file.type() != ElfFile.SHARED) {
            throw new BadFileException(file.path(), "not an executable or shared library (type " + file.type() + ")");
        }
        for (Section section : file.sections()) {
            if (section.name().equals(".text") && section.type() == Section.NO_BITS) {
                throw new BadFileException(file.path(), "a detached debug file, which holds no code");
            }
        }
        Machine machine = file.machine();
        if (machine == null) {
            throw unsupported(file);
        }
        return machine;
    }

    public static BadFileException unsupported(ElfFile file) {
        String architecture = file.machineName() + ", " + 8 * file.wordSize() + "-bit";
        return new BadFileException(file.path(), "unsupported architecture (" + architecture + ")");
    }

    public ElfFile file() {
        return file;
    }

    public @Nullable ElfFile debugFile() {
        return debugFile;
    }

    public Machine machine() {
        return machine;
    }

    public int wordSize() {
        return file.wordSize();
    }

    public Warnings warnings() {
        return warnings;
    }

    public Memory memory() {
        return memory;
    }

    public DynamicTable dynamic() {
        return dynamic;
    }

    public Layout layout() {
        return layout;
    }

    public Imports imports() {
        return imports;
    }

    public Symbols symbols() {
        return symbols;
    }

    public List<Relocation> relocations() {
        return relocations;
    }

    public @Nullable Relocation relocationAt(long address) {
        return address < lowestRelocated ? null : relocationsByAddress.get(address);
    }

    /** Whether every absolute pointer in the file has a relocation. */
    public boolean positionIndependent() {
        return file.type() == ElfFile.SHARED;
    }

    /** Whether the file is meant to be loaded by programs that are not known. */
    public boolean isLibrary() {
        if (!positionIndependent() || (dynamic.get(DynamicTable.FLAGS_1) & PIE_FLAG) != 0) {
            return false;
        }
        return dynamic.has(DynamicTable.SONAME) || file.segment(Segment.INTERPRETER) == null;
    }

    /** The address that position-independent code measures its offsets from, or 0. */
    public long globalOffsetTable() {
        return globalOffsetTable;
    }

    private static long globalOffsetTable(ElfFile file, DynamicTable dynamic) {
        Section slots = file.section(".got.plt");
        Section table = slots == null ? file.section(".got") : slots;
        return dynamic.has(DynamicTable.GOT) || table == null ? dynamic.get(DynamicTable.GOT) : table.address();
    }

    public boolean isCode(long address) {
        return layout.code().contains(address);
    }

    /** The import that {@code address} points into, directly or through its copy in this file. */
    public @Nullable Symbol importAt(long address) {
        int copy = copies.indexOf(address);
        Relocation relocation =
                copy < 0 ? null : relocationAt(copies.list().get(copy).start());
        return imports.at(relocation == null ? address : relocation.value());
    }

    /** The pointer at {@code address} when the program starts, if the file determines it. */
    public OptionalLong pointerAt(long address) {
        return valueAt(address, wordSize());
    }

    /** The number of {@code size} bytes at {@code address} when the program starts, if the file determines it. */
    public OptionalLong valueAt(long address, int size) {
        Relocation relocation = relocationAt(address);
        if (relocation != null) {
            boolean known = relocation.writesValue() && size == wordSize();
            return known ? OptionalLong.of(relocation.value()) : OptionalLong.empty();
        }
        if (!memory.stores(address, size) || copies.contains(address)) {
            return OptionalLong.empty();
        }
        return OptionalLong.of(memory.at(address).unsigned(size));
    }

    /** The functions that run before {@code main}, or when the library is loaded. */
    public long[] initialisers() {
        LongArrayList found = new LongArrayList();
        addArray(found, DynamicTable.PREINIT_ARRAY, DynamicTable.PREINIT_ARRAY_SIZE, Section.PREINIT_ARRAY);
        addSingle(found, DynamicTable.INIT, ".init");
        addArray(found, DynamicTable.INIT_ARRAY, DynamicTable.INIT_ARRAY_SIZE, Section.INIT_ARRAY);
        return Sorted.of(found);
    }

    /** The functions that run at exit, or when the library is unloaded. */
    public long[] finalisers() {
        LongArrayList found = new LongArrayList();
        addArray(found, DynamicTable.FINI_ARRAY, DynamicTable.FINI_ARRAY_SIZE, Section.FINI_ARRAY);
        addSingle(found, DynamicTable.FINI, ".fini");
        return Sorted.of(found);
    }

    private void addSingle(LongArrayList found, long tag, String sectionName) {
        Section section = file.section(sectionName);
        long address = dynamic.has(tag) || section == null ? dynamic.get(tag) : section.address();
        if (address != 0 && isCode(address)) {
            found.add(address);
        }
    }

    private void addArray(LongArrayList found, long addressTag, long sizeTag, int sectionType) {
        if (dynamic.has(addressTag)) {
            addPointers(found, new Range(dynamic.get(addressTag), dynamic.get(addressTag) + dynamic.get(sizeTag)));
            return;
        }
        List<Range> arrays = new ArrayList<>();
        for (Section section : file.sections()) {
            if (section.type() == sectionType) {
                arrays.add(section.range());
            }
        }
        new Ranges(arrays).list().forEach(array -> addPointers(found, array));
    }

    private void addPointers(LongArrayList found, Range array) {
        for (long slot = array.start(); array.contains(slot) && memory.stores(slot, wordSize()); slot += wordSize()) {
            long target = pointerAt(slot).orElse(0);
            if (target != 0 && isCode(target)) {
                found.add(target);
            }
        }
    }
}
