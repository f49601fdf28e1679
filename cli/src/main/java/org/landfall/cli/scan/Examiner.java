package org.landfall.cli.scan;

import java.io.IOException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/** Makes the line for a file. One that runs out of memory beside others is retried with the whole heap to itself. */
final class Examiner {
    /** Analyses a file, on the calling thread alone. */
    interface Analyser {
        Line analyse(Candidate file) throws IOException;
    }

    private final Heap heap = new Heap();
    private final Analyser analyser;
    private final Duration limit;

    /** A {@code limit} of zero means none. */
    Examiner(Analyser analyser, Duration limit) {
        this.analyser = analyser;
        this.limit = limit;
    }

    /** {@code alone} says that no other file is examined meanwhile. */
    Line examine(Candidate file, boolean alone) throws IOException, InterruptedException {
        long share = heap.estimate(file.size);
        Line line = alone || share == heap.total() ? null : amongOthers(file, share);
        if (line != null) {
            return line;
        }
        heap.reserve(heap.total());
        try {
            return attempt(file);
        } finally {
            heap.release(heap.total());
        }
    }

    /** Null if another file may have caused the failure, by filling the heap or by making the collector thrash. */
    private @Nullable Line amongOthers(Candidate file, long share) throws IOException, InterruptedException {
        heap.reserve(share);
        try {
            long before = heap.collectionMillis();
            Line line = attempt(file);
            boolean thrashed = heap.collectionMillis() - before > limit.toMillis() / 2;
            boolean doubtful = line.status() == Status.OUT_OF_MEMORY || (line.status() == Status.TIMED_OUT && thrashed);
            return doubtful ? null : line;
        } catch (OutOfMemoryError exhausted) {
            return null;
        } finally {
            heap.release(share);
        }
    }

    private Line attempt(Candidate file) throws IOException, InterruptedException {
        file.sha256();
        String problem = file.problem;
        String original = file.duplicateOf;
        if (problem != null) {
            return Line.failure(file, Status.UNREADABLE, problem);
        } else if (original != null) {
            return Line.of(file, Status.DUPLICATE, json -> json.string("duplicateOf", original));
        }
        return Attempt.run(file, () -> analyser.analyse(file), limit);
    }
}
