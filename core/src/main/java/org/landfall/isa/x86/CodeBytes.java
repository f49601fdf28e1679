package org.landfall.isa.x86;

import com.github.icedland.iced.x86.dec.CodeReader;
import org.landfall.image.Memory;
import org.landfall.image.Segment;

/** Feeds iced from a small window copied out of the mapped file, which is much faster than reading the mapping. */
final class CodeBytes extends CodeReader {
    private static final int WINDOW = 1024;
    private static final int LONGEST_INSTRUCTION = 15;

    private final Memory memory;
    private final byte[] window = new byte[WINDOW];
    private long windowAddress;
    private int limit;
    private int position;

    CodeBytes(Memory memory) {
        this.memory = memory;
    }

    void seek(long address) {
        long offset = address - windowAddress;
        if (offset >= 0 && offset <= limit - LONGEST_INSTRUCTION) {
            position = (int) offset;
        } else {
            fill(address);
        }
    }

    private void fill(long address) {
        Segment segment = memory.storing(address);
        windowAddress = address;
        position = 0;
        limit = 0;
        if (segment != null) {
            long offset = address - segment.address();
            limit = (int) Math.min(WINDOW, segment.fileSize() - offset);
            memory.bytes().get((int) (segment.offset() + offset), window, 0, limit);
        }
    }

    @Override
    public int readByte() {
        return position < limit ? window[position++] & 0xff : -1;
    }
}
