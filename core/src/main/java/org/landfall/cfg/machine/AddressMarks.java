package org.landfall.cfg.machine;

import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;

/** A set of addresses that lie close together, as those of one function do: a bitmap in small pages. */
public final class AddressMarks {
    private static final int PAGE_BITS = 11;
    private static final long NO_PAGE = Long.MAX_VALUE;

    private Long2ObjectOpenHashMap<long[]> pages = new Long2ObjectOpenHashMap<>(4);
    private long currentNumber = NO_PAGE;
    private long[] current = new long[0];

    /** Returns whether the address is new. */
    public boolean add(long address) {
        long[] page = page(address);
        int word = (int) (address >>> 6) & (page.length - 1);
        long before = page[word];
        page[word] |= 1L << address;
        return page[word] != before;
    }

    public boolean contains(long address) {
        long[] page = page(address);
        return (page[(int) (address >>> 6) & (page.length - 1)] >>> address & 1) != 0;
    }

    public void clear() {
        pages = new Long2ObjectOpenHashMap<>(4);
        currentNumber = NO_PAGE;
    }

    private long[] page(long address) {
        long number = address >>> PAGE_BITS;
        if (number != currentNumber) {
            long[] page = pages.get(number);
            if (page == null) {
                page = new long[1 << (PAGE_BITS - 6)];
                pages.put(number, page);
            }
            current = page;
            currentNumber = number;
        }
        return current;
    }
}
