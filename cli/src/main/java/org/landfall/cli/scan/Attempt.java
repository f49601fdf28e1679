package org.landfall.cli.scan;

import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import org.landfall.InputException;

/** One analysis, on a thread of its own, so that the time limit holds whatever the analysis is doing. */
final class Attempt {
    private static final long GRACE_MILLIS = 2000;
    private static final int MAX_CAUSES = 16;

    private volatile @Nullable Line result;
    private volatile @Nullable Throwable problem;

    private Attempt() {}

    /** The line that {@code analysis} makes, or one that says why it made none. */
    static Line run(Candidate file, Callable<Line> analysis, Duration limit) throws IOException, InterruptedException {
        Attempt attempt = new Attempt();
        Thread thread = new Thread(() -> attempt.call(analysis), "landfall-analysis");
        thread.setDaemon(true);
        thread.start();
        boolean late;
        try {
            thread.join(limit.toMillis());
        } finally {
            late = thread.isAlive();
            thread.interrupt();
        }
        if (!late) {
            return attempt.outcome(file);
        }
        // Wait for it to free its memory. If it ignores the interrupt, it runs on until its next cancellation check.
        thread.join(Math.min(GRACE_MILLIS, limit.toMillis()));
        return Line.failure(file, Status.TIMED_OUT, "not finished within " + limit.toMillis() / 1000.0 + " s");
    }

    private void call(Callable<Line> analysis) {
        try {
            result = analysis.call();
        } catch (Exception | Error failure) {
            problem = failure;
        }
    }

    private Line outcome(Candidate file) throws IOException {
        Line line = result;
        Throwable failure = problem;
        if (line != null) {
            return line;
        } else if (failure instanceof NoClassDefFoundError broken) {
            // A class whose initialiser failed stays unusable. Stop the scan, or every later file would fail too.
            throw broken;
        } else if (isOutOfMemory(failure)) {
            return Line.failure(file, Status.OUT_OF_MEMORY, "allow more memory with, for example, JAVA_OPTS=-Xmx8g");
        } else if (failure instanceof InputException bad) {
            String message = String.valueOf(bad.getMessage());
            String name = file.path + ": ";
            String reason = message.startsWith(name) ? message.substring(name.length()) : message;
            return Line.failure(file, Status.UNREADABLE, reason);
        }
        return Line.failure(file, Status.FAILED, "internal error (" + failure + ")");
    }

    private static boolean isOutOfMemory(@Nullable Throwable failure) {
        Throwable cause = failure;
        for (int depth = 0; cause != null && depth < MAX_CAUSES; depth++) {
            if (cause instanceof OutOfMemoryError) {
                return true;
            }
            cause = cause.getCause();
        }
        return false;
    }
}
