package org.landfall.cli.scan;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Examines files on several threads, and writes their lines in order. Nothing here allocates once the threads run, so
 * a full heap cannot lose a line.
 */
final class Lanes {
    private static final long TICK_MILLIS = 200;

    /** The memory for finished lines that wait for an earlier, slower file. Beyond it, no new file starts. */
    private static final long MAX_HELD_BYTES = Runtime.getRuntime().maxMemory() / 16;

    interface Sink {
        void write(Line line) throws IOException;
    }

    private final List<Candidate> files;
    private final Examiner examiner;
    private final Sink sink;
    private final @Nullable Line[] held;
    private long heldBytes;
    private int started;
    private int finished;
    private int written;
    private @Nullable Throwable failure;

    Lanes(List<Candidate> files, Examiner examiner, Sink sink) {
        this.files = files;
        this.examiner = examiner;
        this.sink = sink;
        held = new Line[files.size()];
    }

    /** Tells {@code progress} now and then how many files are finished. */
    void run(int threads, IntConsumer progress) throws IOException, InterruptedException {
        int count = Math.min(threads, files.size());
        List<Thread> lanes = new ArrayList<>();
        while (lanes.size() < count) {
            Thread lane = new Thread(() -> work(count == 1), "landfall-lane");
            lane.setDaemon(true);
            lanes.add(lane);
        }
        try {
            lanes.forEach(Thread::start);
            await(progress);
        } finally {
            lanes.forEach(Thread::interrupt);
        }
    }

    private synchronized void await(IntConsumer progress) throws IOException, InterruptedException {
        while (written < files.size() && failure == null) {
            try {
                progress.accept(finished);
            } catch (OutOfMemoryError exhausted) {
                // The analysis that filled the heap is about to fail, and the next tick draws the bar.
            }
            wait(TICK_MILLIS);
        }
        if (failure instanceof IOException problem) {
            throw problem;
        } else if (failure instanceof Error error) {
            throw error;
        } else if (failure != null) {
            throw new IllegalStateException(failure);
        }
    }

    private void work(boolean alone) {
        try {
            for (int index = take(); index >= 0; index = take()) {
                finish(index, examiner.examine(files.get(index), alone));
            }
        } catch (IOException | InterruptedException | RuntimeException | Error problem) {
            fail(problem);
        }
    }

    /** The index of the next file, or -1. */
    private synchronized int take() throws InterruptedException {
        while (heldBytes > MAX_HELD_BYTES) {
            wait();
        }
        return started < files.size() && failure == null ? started++ : -1;
    }

    private synchronized void finish(int index, Line line) {
        held[index] = line;
        heldBytes += line.bytes().length;
        finished++;
        try {
            writeReady();
        } catch (IOException problem) {
            // Recorded before the monitor is free, so that no other lane writes after half a line.
            fail(problem);
        }
        notifyAll();
    }

    private void writeReady() throws IOException {
        while (failure == null && written < held.length) {
            Line next = held[written];
            if (next == null) {
                return;
            }
            sink.write(next);
            heldBytes -= next.bytes().length;
            held[written++] = null;
        }
    }

    private synchronized void fail(Throwable problem) {
        failure = failure == null ? problem : failure;
        notifyAll();
    }
}
