package org.landfall.unwind.itanium;

import it.unimi.dsi.fastutil.longs.LongCollection;
import java.util.Arrays;
import org.landfall.image.Image;
import org.landfall.image.Segment;
import org.landfall.support.Range;
import org.landfall.support.Sorted;
import org.landfall.unwind.HandlerTable;

/** All the LSDAs of one image. An area does not state its size, so it is taken to end where the next one starts. */
public final class LsdaAreas {
    private final Image image;
    private final long[] starts;
    private final int[] sharers;
    private final int users;

    /**
     * @param all the address of every area, those of discarded code included
     * @param used the address of the area of each stretch of code, or 0
     */
    public LsdaAreas(Image image, LongCollection all, long[] used) {
        this.image = image;
        starts = Sorted.of(all);
        users = used.length;
        sharers = new int[starts.length];
        Arrays.stream(used).forEach(area -> sharers[Sorted.floor(starts, area)]++);
    }

    /** The table at {@code address}, which describes {@code code}. Damage costs its later records. */
    public HandlerTable read(long address, Range code) {
        Segment segment = image.memory().storing(address);
        long next = Sorted.after(starts, address);
        long size = segment == null ? 0 : Math.min(next, segment.stored().end()) - address;
        long allowance = LsdaReader.allowance(size / sharers[Sorted.floor(starts, address)], code.size(), users);
        return new LsdaReader(image, code, allowance).read(new Range(address, next));
    }
}
