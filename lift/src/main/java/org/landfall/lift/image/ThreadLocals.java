package org.landfall.lift.image;

import org.landfall.format.elf.ElfFile;
import org.landfall.image.Image;
import org.landfall.image.Segment;
import org.landfall.support.ByteReader;
import org.landfall.support.Range;

/**
 * An executable finds its thread-local variables at fixed distances below the thread pointer. The module has just one
 * thread-local global, which ends with the original's block, so those distances stay. The runtime's words come first.
 */
public final class ThreadLocals {
    private static final int RUNTIME_BYTES = 32;
    private static final long MAX_SIZE = 1L << 30;
    private static final int THREAD_LOCAL_SYMBOL = 6;

    /** Naming the section keeps LLVM from raising the alignment, which would move the block. */
    private static final String PLACEMENT = ", section \".tdata\", align ";

    private ThreadLocals() {}

    public static String text(Image image, Contents contents, Range extent) {
        String heading = "@landfall.tls = hidden thread_local(localexec) global ";
        Segment segment = ElfFile.of(image).segment(ElfFile.TLS);
        if (segment == null) {
            return heading + contents.initialiser(RUNTIME_BYTES, new Range(extent.start(), extent.start()), 0)
                    + PLACEMENT + Long.BYTES + "\n";
        }
        long alignment = Math.max(1, segment.alignment());
        boolean sane = Long.bitCount(alignment) == 1 && alignment <= MAX_SIZE && segment.memorySize() <= MAX_SIZE;
        if (!sane || segment.fileSize() > segment.memorySize() || !contents.holds(segment.stored())) {
            throw new Unliftable("its thread-local segment is damaged");
        }
        long distance = roundUp(segment.address() + segment.memorySize(), alignment) - segment.address();
        long ownAlignment = Math.max(Long.BYTES, alignment);
        long before = roundUp(RUNTIME_BYTES + distance, ownAlignment) - distance;
        return heading + contents.initialiser(before, segment.stored(), distance - segment.fileSize()) + PLACEMENT
                + ownAlignment + "\n" + exports(image, before);
    }

    private static long roundUp(long value, long alignment) {
        return (value + alignment - 1) & -alignment;
    }

    /** Aliases for the thread-local variables that the executable exports to its libraries. */
    private static String exports(Image image, long blockOffset) {
        ByteReader in = image.file().contentOf(".dynsym");
        ByteReader names = image.file().contentOf(".dynstr");
        if (in == null || names == null) {
            return "";
        }
        StringBuilder out = new StringBuilder();
        while (in.hasMore()) {
            long name = in.u32();
            int type = in.u16() & 0xf;
            boolean defined = in.u16() != 0;
            long offset = blockOffset + in.u64();
            in.skip(Long.BYTES);
            if (defined && type == THREAD_LOCAL_SYMBOL) {
                out.append("@" + Linkage.usable(names.stringAt(name)));
                out.append(" = thread_local alias i8, ptr getelementptr (i8, ptr @landfall.tls, i64 " + offset + ")\n");
            }
        }
        return out.toString();
    }
}
