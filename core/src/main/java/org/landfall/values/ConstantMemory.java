package org.landfall.values;

import java.util.OptionalLong;

/** The memory that keeps its content from relocation to exit. */
public interface ConstantMemory {
    /** The number of {@code size} bytes at {@code address}, if it is constant and known. */
    OptionalLong read(long address, int size);

    boolean littleEndian();
}
