package org.landfall.support;

import java.util.concurrent.CancellationException;

/** Lets a caller stop an analysis by interrupting its thread. Every loop that can run for long checks here. */
public final class Cancellation {
    private Cancellation() {}

    /** Leaves the thread interrupted, so that code which contains failures can check again and pass this one on. */
    public static void check() {
        if (Thread.currentThread().isInterrupted()) {
            throw new CancellationException("the analysis was interrupted");
        }
    }
}
