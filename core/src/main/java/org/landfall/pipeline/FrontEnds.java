package org.landfall.pipeline;

import java.nio.ByteOrder;
import org.landfall.image.Image;
import org.landfall.image.Machine;
import org.landfall.ir.InstructionSet;
import org.landfall.isa.arm64.Arm64;
import org.landfall.isa.ppc.PowerPc;
import org.landfall.isa.x86.X86;
import org.landfall.support.BadFileException;

/** The one place that chooses an instruction set. */
public final class FrontEnds {
    private FrontEnds() {}

    public static InstructionSet of(Image image) throws BadFileException {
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
