package org.landfall.cli.scan;

import java.lang.management.GarbageCollectorMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;

/**
 * Shares the heap among the files that are being analysed, first come first served. It uses a monitor, since waiting
 * on one allocates nothing and so works while another thread has filled the heap.
 */
final class Heap {
    private static final long BASE = 16 << 20;
    private static final long BYTES_PER_FILE_BYTE = 32;

    private final List<GarbageCollectorMXBean> collectors = ManagementFactory.getGarbageCollectorMXBeans();
    private final long total = Runtime.getRuntime().maxMemory();
    private long free = total;
    private long tickets;
    private long served;

    long total() {
        return total;
    }

    /** A guess at the heap that a file's analysis needs. Too low a guess costs only a second attempt. */
    long estimate(long fileSize) {
        return Math.min(total, BASE + BYTES_PER_FILE_BYTE * Math.min(fileSize, Integer.MAX_VALUE));
    }

    synchronized void reserve(long bytes) throws InterruptedException {
        long ticket = tickets++;
        while (ticket != served || free < bytes) {
            wait();
        }
        served++;
        free -= bytes;
        notifyAll();
    }

    synchronized void release(long bytes) {
        free += bytes;
        notifyAll();
    }

    /** How long the JVM has spent collecting garbage so far. */
    long collectionMillis() {
        return collectors.stream()
                .mapToLong(GarbageCollectorMXBean::getCollectionTime)
                .sum();
    }
}
