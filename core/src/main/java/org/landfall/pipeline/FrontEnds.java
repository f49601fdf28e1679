package org.landfall.pipeline;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.List;
import org.landfall.format.elf.ElfLoader;
import org.landfall.image.Image;
import org.landfall.image.Loader;
import org.landfall.ir.Abi;
import org.landfall.ir.InstructionSet;
import org.landfall.isa.arm64.Arm64;
import org.landfall.isa.ppc.PowerPc;
import org.landfall.isa.x86.X86;
import org.landfall.support.BadFileException;
import org.landfall.support.InputFiles;
import org.landfall.unwind.UnwindInfo;
import org.landfall.unwind.dwarf.CallFrames;

/** The one place that chooses a file format, its unwind tables and an instruction set. */
final class FrontEnds {
    private static final List<Loader> LOADERS = List.of(new ElfLoader());

    private FrontEnds() {}

    static Image load(Path path, Loader.DebugSearch debug) throws BadFileException {
        ByteBuffer bytes = InputFiles.map(path);
        return loaderOf(path, bytes).load(path, bytes, debug);
    }

    static Loader loaderOf(Path path, ByteBuffer bytes) throws BadFileException {
        String cause = bytes.limit() == 0 ? "not an ELF file: it is empty" : "not an ELF file";
        return LOADERS.stream()
                .filter(loader -> loader.recognises(bytes))
                .findFirst()
                .orElseThrow(() -> new BadFileException(path, cause));
    }

    /** By address. */
    static List<UnwindInfo> unwindInfo(Image image, Abi abi) {
        return List.copyOf(
                CallFrames.read(image, new CallFrames.Stack(abi.dwarfStackPointer(), abi.returnAddressSize())));
    }

    static InstructionSet instructionSet(Image image) {
        return switch (image.header().machine()) {
            case X86_64 -> X86.systemV64();
            case X86_32 -> X86.systemV32();
            case POWERPC -> PowerPc.systemV();
            case AARCH64 -> Arm64.standard();
        };
    }
}
