package org.landfall.ir;

import org.landfall.elf.Memory;

/** A front end: everything that the analyses need to know about one architecture. */
public interface InstructionSet {
    Abi abi();

    Decoder newDecoder(Memory memory);
}
