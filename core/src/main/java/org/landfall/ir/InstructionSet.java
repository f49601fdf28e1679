package org.landfall.ir;

import org.landfall.image.Memory;

/** A front end: everything that the analyses need to know about one architecture. */
public interface InstructionSet {
    Abi abi();

    Decoder newDecoder(Memory memory);
}
