package org.landfall.support;

import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;

/** A cursor over part of a file. Reading past its end throws {@link MalformedException}. */
public final class ByteReader {
    private static final int MAX_LEB_BYTES = 19;

    private final ByteBuffer file;
    private final int wordSize;
    private final int start;
    private final int end;
    private final long startAddress;
    private int position;

    /** The bytes from {@code start} to {@code end} of {@code file}, of which the first has {@code startAddress}. */
    public ByteReader(ByteBuffer file, int wordSize, int start, int end, long startAddress) {
        this.file = file;
        this.wordSize = wordSize;
        this.start = start;
        this.end = end;
        this.startAddress = startAddress;
        this.position = start;
    }

    public int wordSize() {
        return wordSize;
    }

    /** The address of the next byte. */
    public long address() {
        return startAddress + position - start;
    }

    public int remaining() {
        return end - position;
    }

    public boolean hasMore() {
        return position < end;
    }

    /** A new cursor over the same bytes, placed at {@code address}. */
    public ByteReader at(long address) {
        ByteReader copy = new ByteReader(file, wordSize, start, end, startAddress);
        copy.skip(address - startAddress);
        return copy;
    }

    /** Consumes {@code length} bytes and returns a cursor over them alone. */
    public ByteReader take(long length) {
        long address = address();
        int first = advance(length);
        return new ByteReader(file, wordSize, first, position, address);
    }

    /** A new cursor over the bytes that remain, the first of which has address 0. */
    public ByteReader rest() {
        return new ByteReader(file, wordSize, position, end, 0);
    }

    public void skip(long length) {
        advance(length);
    }

    public int u8() {
        return file.get(advance(1)) & 0xff;
    }

    public int u16() {
        return file.getShort(advance(2)) & 0xffff;
    }

    public int s32() {
        return file.getInt(advance(4));
    }

    public long u32() {
        return s32() & 0xffffffffL;
    }

    public long u64() {
        return file.getLong(advance(8));
    }

    public long word() {
        return wordSize == 8 ? u64() : u32();
    }

    public long signedWord() {
        return wordSize == 8 ? u64() : s32();
    }

    /** An unsigned number of 1, 2, 4 or 8 bytes. */
    public long unsigned(int size) {
        return switch (size) {
            case 1 -> u8();
            case 2 -> u16();
            case 4 -> u32();
            case 8 -> u64();
            default -> throw new MalformedException("a number of " + size + " bytes");
        };
    }

    public long uleb() {
        return leb(false);
    }

    public long sleb() {
        return leb(true);
    }

    public byte[] bytes(long length) {
        int first = advance(length);
        byte[] bytes = new byte[position - first];
        file.get(first, bytes);
        return bytes;
    }

    /** A string that ends in a zero byte. */
    public String string() {
        return string(remaining());
    }

    /** A string of at most {@code limit} bytes, and the zero byte that ends it. */
    public String string(int limit) {
        return stringOf(stringLength(limit));
    }

    String stringOf(int length) {
        String text = new String(bytes(length), StandardCharsets.UTF_8);
        if (u8() != 0) {
            throw new MalformedException("a string is longer than " + length + " bytes");
        }
        return text;
    }

    /** The bytes before the next zero byte, or before the end, but at most {@code limit}. */
    int stringLength(long limit) {
        int stop = position + (int) Math.min(limit, remaining());
        int terminator = position;
        while (terminator < stop && file.get(terminator) != 0) {
            terminator++;
        }
        return terminator - position;
    }

    /** The string at {@code offset} from this cursor's first byte, as in a string table. */
    public String stringAt(long offset) {
        return at(startAddress + offset).string();
    }

    private long leb(boolean signed) {
        long value = 0;
        for (int shift = 0; shift < 7 * MAX_LEB_BYTES; shift += 7) {
            int next = u8();
            if (shift < Long.SIZE) {
                value |= (long) (next & 0x7f) << shift;
            }
            if (next < 0x80) {
                boolean negative = signed && next >= 0x40 && shift + 7 < Long.SIZE;
                return negative ? value | -1L << (shift + 7) : value;
            }
        }
        throw new MalformedException("an endless number at " + Hex.of(address()));
    }

    private int advance(long length) {
        if (length < 0 || length > end - position) {
            throw new MalformedException("it runs past its end at " + Hex.of(address()));
        }
        int first = position;
        position += (int) length;
        return first;
    }
}
