package org.landfall;

import org.landfall.elf.BadFileException;
import org.landfall.elf.Image;
import org.landfall.elf.Machine;
import org.landfall.ir.InstructionSet;
import org.landfall.isa.x86.X86;

/** The one place that chooses an instruction set. */
final class FrontEnds {
    private FrontEnds() {}

    static InstructionSet of(Image image) throws BadFileException {
        if (image.machine() == Machine.X86_64 && image.wordSize() == 8) {
            return X86.systemV64();
        }
        throw Image.unsupported(image.file());
    }
}
