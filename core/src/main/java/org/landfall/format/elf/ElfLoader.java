package org.landfall.format.elf;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.List;
import org.landfall.image.Header;
import org.landfall.image.Image;
import org.landfall.image.Imports;
import org.landfall.image.Libraries;
import org.landfall.image.Loader;
import org.landfall.image.Memory;
import org.landfall.image.Relocation;
import org.landfall.image.Relocations;
import org.landfall.image.Segment;
import org.landfall.image.Symbol;
import org.landfall.image.Symbols;
import org.landfall.support.BadFileException;
import org.landfall.support.Doubt;
import org.landfall.support.Hex;
import org.landfall.support.LimitHits;
import org.landfall.support.Warnings;

/** Loads ELF executables and shared libraries. */
public final class ElfLoader implements Loader {
    @Override
    public boolean recognises(ByteBuffer bytes) {
        return ElfFile.hasMagic(bytes);
    }

    @Override
    public Image load(Path path, ByteBuffer bytes, DebugSearch debug) throws BadFileException {
        Warnings warnings = new Warnings();
        return load(ElfFile.of(path, bytes, warnings), debug, warnings);
    }

    @Override
    public Libraries libraries(Image program, LibrarySearch search, DebugSearch debug) {
        return NeededLibraries.of(program, search, new DebugSearch(debug.enabled(), null, debug.directories()));
    }

    static Image load(ElfFile file, DebugSearch debug, Warnings warnings) throws BadFileException {
        ElfFile debugFile = debug.enabled() ? new DebugFiles(file, warnings).find(debug) : null;
        requireLinked(file);
        ElfMachine machine = requireSupported(file);
        Memory memory = memoryOf(file);
        int harmlessDamage = warnings.damages();
        DynamicTable dynamic = new DynamicTable(file, memory, warnings);
        Imports imports = new Imports(file.wordSize());

        RelocationReader reader = new RelocationReader(file, machine, memory, dynamic, warnings);
        List<Symbol> symbols = SymbolReader.dynamicSymbols(dynamic, memory, reader.symbolCount(), warnings);
        List<Relocation> relocations = reader.resolve(symbols, imports);
        Header header = new ElfHeader(file, dynamic).read(machine.machine());
        if (warnings.damages() > harmlessDamage) {
            warnings.doubts().addEverywhere(Doubt.DAMAGED_LOADER_TABLE);
        }
        List<Symbol> own = SymbolReader.staticSymbols(file, warnings);
        symbols.addAll(own.isEmpty() && debugFile != null ? SymbolReader.staticSymbols(debugFile, warnings) : own);

        return new Image(
                file,
                debugFile,
                header,
                memory,
                new ElfLayout(file, memory).read(),
                imports,
                new Symbols(symbols),
                new Relocations(relocations, imports, new KeptRelocations(file, warnings)::mayHoldPointer),
                warnings,
                new LimitHits());
    }

    private static void requireLinked(ElfFile file) throws BadFileException {
        if (file.type() == ElfFile.OBJECT) {
            throw new BadFileException(file.path(), "an object file; link it into an executable or library first");
        } else if (file.type() == ElfFile.CORE) {
            throw new BadFileException(file.path(), "a core dump, not an executable or shared library");
        } else if (file.type() != ElfFile.EXECUTABLE && file.type() != ElfFile.SHARED) {
            throw new BadFileException(file.path(), "not an executable or shared library (type " + file.type() + ")");
        } else if (!file.ranges(section -> section.name().equals(".text") && section.type() == Section.NO_BITS)
                .isEmpty()) {
            throw new BadFileException(file.path(), "a detached debug file, which holds no code");
        }
    }

    private static ElfMachine requireSupported(ElfFile file) throws BadFileException {
        ElfMachine machine = ElfMachine.of(file.machine());
        ByteOrder order = file.bytes().order();
        if (machine == null || machine.machine().wordSize() != file.wordSize()) {
            throw unsupported(file, Byte.SIZE * file.wordSize() + "-bit");
        } else if (machine.machine().byteOrder() != order) {
            throw unsupported(file, order == ByteOrder.BIG_ENDIAN ? "big-endian" : "little-endian");
        }
        return machine;
    }

    private static BadFileException unsupported(ElfFile file, String variant) {
        return new BadFileException(
                file.path(), "unsupported architecture (" + ElfMachine.nameOf(file.machine()) + ", " + variant + ")");
    }

    private static Memory memoryOf(ElfFile file) throws BadFileException {
        for (Segment segment : file.segments(ElfFile.LOAD)) {
            if (segment.fileSize() != 0) {
                file.requireBytes(segment.offset(), segment.fileSize(), "segment at " + Hex.of(segment.address()));
            }
        }
        return new Memory(file, file.wordSize(), file.segments(ElfFile.LOAD));
    }
}
