package org.landfall.cfg.machine;

import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.landfall.image.Image;
import org.landfall.image.Relocation;
import org.landfall.image.Segment;
import org.landfall.support.Sorted;
import org.landfall.values.ConstantMemory;

/** The memory of an image that no run changes. */
public final class Constants implements ConstantMemory {
    private final Image image;
    private final boolean holdsCLibrary;
    private long[] written = new long[0];

    public Constants(Image image) {
        this.image = image;
        holdsCLibrary = !image.header().dynamic();
    }

    /** The C library sets some variables during start-up, in memory that the loader protects only afterwards. */
    public void exclude(long[] storedTo) {
        written = Arrays.stream(storedTo)
                .filter(image.layout().constant()::contains)
                .toArray();
    }

    @Override
    public OptionalLong read(long address, int size) {
        if (!image.layout().constant().contains(address)) {
            return isSlot(image.relocationAt(address)) ? image.valueAt(address, size) : OptionalLong.empty();
        }
        OptionalLong value = image.valueAt(address, size);
        return (written.length > 0 || holdsCLibrary) && isSetAtStartUp(address, value) ? OptionalLong.empty() : value;
    }

    /** The global offset table may be writable, but only the loader writes it. */
    private static boolean isSlot(@Nullable Relocation relocation) {
        return relocation != null
                && (relocation.kind() == Relocation.Kind.GOT_SLOT || relocation.kind() == Relocation.Kind.JUMP_SLOT);
    }

    /** A file that sets such variables by name may set others through pointers; those start as zero. */
    private boolean isSetAtStartUp(long address, OptionalLong value) {
        Segment segment = image.memory().storing(address);
        boolean writable = segment != null && segment.writable();
        return writable && (value.orElse(0) == 0 || Sorted.contains(written, address));
    }

    @Override
    public boolean littleEndian() {
        return image.memory().bytes().order() == ByteOrder.LITTLE_ENDIAN;
    }
}
