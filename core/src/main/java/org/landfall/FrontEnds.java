package org.landfall;

import java.nio.ByteOrder;
import org.landfall.elf.BadFileException;
import org.landfall.elf.Image;
import org.landfall.elf.Machine;
import org.landfall.ir.InstructionSet;
import org.landfall.isa.arm64.Arm64;
import org.landfall.isa.ppc.PowerPc;
import org.landfall.isa.x86.X86;

/** The one place that chooses an instruction set. */
final class FrontEnds {
    private FrontEnds() {}

    static InstructionSet of(Image image) throws BadFileException {
        InstructionSet chosen =
                switch (image.machine()) {
                    case X86_64 -> X86.systemV64();
                    case X86_32 -> X86.systemV32();
                    case POWERPC -> PowerPc.systemV();
                    case AARCH64 -> Arm64.standard();
                };
        if (chosen.abi().wordSize() != image.wordSize()) {
            throw Image.unsupported(image.file());
        }
        boolean bigEndian = image.memory().bytes().order() == ByteOrder.BIG_ENDIAN;
        if (bigEndian != (image.machine() == Machine.POWERPC)) {
            String architecture = image.file().machineName() + (bigEndian ? ", big-endian" : ", little-endian");
            throw new BadFileException(image.file().path(), "unsupported architecture (" + architecture + ")");
        }
        return chosen;
    }
}
