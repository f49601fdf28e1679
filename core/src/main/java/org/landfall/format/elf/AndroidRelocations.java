package org.landfall.format.elf;

import java.util.Arrays;
import org.landfall.support.ByteReader;
import org.landfall.support.MalformedException;

/**
 * Unpacks a relocation table in Android's format, {@code APS2}. It is a stream of signed LEB128 numbers, in groups
 * that may share their step, their info word or their addend.
 */
final class AndroidRelocations {
    private static final byte[] MAGIC = {'A', 'P', 'S', '2'};
    private static final int SHARES_INFO = 1;
    private static final int SHARES_STEP = 2;
    private static final int SHARES_ADDEND = 4;
    private static final int HAS_ADDEND = 8;

    interface Sink {
        void accept(long address, long info, long addend);
    }

    private final ByteReader in;
    private final Sink sink;
    private long address;
    private long addend;

    private AndroidRelocations(ByteReader in, Sink sink) {
        this.in = in;
        this.sink = sink;
    }

    static void read(ByteReader in, Sink sink) {
        if (!Arrays.equals(in.bytes(MAGIC.length), MAGIC)) {
            throw new MalformedException("its format is not known");
        }
        AndroidRelocations table = new AndroidRelocations(in, sink);
        long left = in.sleb();
        table.address = in.sleb();
        while (left > 0) {
            long size = in.sleb();
            if (size <= 0 || size > left) {
                throw new MalformedException("it has a group of " + size + " entries");
            }
            table.readGroup(size, in.sleb());
            left -= size;
        }
    }

    private void readGroup(long size, long flags) {
        long step = (flags & SHARES_STEP) != 0 ? in.sleb() : 0;
        long info = (flags & SHARES_INFO) != 0 ? in.sleb() : 0;
        boolean hasAddend = (flags & HAS_ADDEND) != 0;
        boolean sharesAddend = (flags & SHARES_ADDEND) != 0;
        if (!hasAddend) {
            addend = 0;
        } else if (sharesAddend) {
            addend += in.sleb();
        }
        for (long index = 0; index < size; index++) {
            address += (flags & SHARES_STEP) != 0 ? step : in.sleb();
            info = (flags & SHARES_INFO) != 0 ? info : in.sleb();
            addend += hasAddend && !sharesAddend ? in.sleb() : 0;
            sink.accept(address, info, addend);
        }
    }
}
