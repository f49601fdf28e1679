package org.landfall.format.elf;

import org.landfall.image.Relocation;

/** A field of an instruction that a dynamic relocation can fill, other than a whole address. */
enum CodeField {
    /** A displacement from the end of its instruction, which the addend allows for. */
    DISPLACEMENT_FROM_END,
    DISPLACEMENT,
    LOW_HALF,
    HIGH_HALF,
    /** The high half, for a low half that will be added with its sign. */
    ADJUSTED_HIGH_HALF;

    /** How far the addend is short of the offset of the target from its symbol. */
    int bias() {
        return this == DISPLACEMENT_FROM_END ? Integer.BYTES : 0;
    }

    Relocation at(long address, long target) {
        return switch (this) {
            case DISPLACEMENT_FROM_END, DISPLACEMENT -> new Relocation(address, Relocation.Kind.BRANCH, target);
            case LOW_HALF -> half(address, target);
            case HIGH_HALF -> half(address, target >>> Short.SIZE);
            case ADJUSTED_HIGH_HALF -> half(address, (target - (short) target) >>> Short.SIZE);
        };
    }

    private static Relocation half(long address, long bits) {
        return new Relocation(address, Relocation.Kind.HALF, bits & 0xffff);
    }
}
