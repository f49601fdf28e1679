package org.landfall.cli.scan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.landfall.testing.Binaries;

/** Stands in for the analysis, to make it fail in ways that no small binary does. */
class LanesTest {
    private final List<Status> written = new ArrayList<>();

    @Test
    void theTimeLimitHoldsForAnAnalysisThatIgnoresInterrupts() throws Exception {
        Semaphore never = new Semaphore(0);
        Examiner.Analyser analyser = file -> {
            never.acquireUninterruptibly();
            return analysed(file);
        };
        scan(analyser, Duration.ofMillis(20), "deaf", "deafer", "deafest");
        never.release(6);
        assertThat(written).containsExactly(Status.TIMED_OUT, Status.TIMED_OUT, Status.TIMED_OUT);
    }

    @Test
    void aFileThatSufferedFromAnothersHungerIsTriedAgainAlone() throws Exception {
        Set<String> tried = ConcurrentHashMap.newKeySet();
        AtomicInteger running = new AtomicInteger();
        Examiner.Analyser analyser = file -> {
            boolean alone = running.incrementAndGet() == 1;
            try {
                if (tried.add(file.uri) || !alone || file.uri.equals("hungry")) {
                    throw new OutOfMemoryError();
                }
                return analysed(file);
            } finally {
                running.decrementAndGet();
            }
        };
        scan(analyser, Duration.ZERO, "first", "hungry", "last");
        assertThat(written).containsExactly(Status.ANALYSED, Status.OUT_OF_MEMORY, Status.ANALYSED);
    }

    @Test
    void aBugCostsOneFile() throws Exception {
        Examiner.Analyser analyser = file -> {
            if (file.uri.equals("odd")) {
                throw new StackOverflowError();
            }
            return analysed(file);
        };
        scan(analyser, Duration.ZERO, "odd", "plain");
        assertThat(written).containsExactly(Status.FAILED, Status.ANALYSED);
    }

    @Test
    void nothingIsWrittenAfterAFailedWrite() {
        Lanes lanes = new Lanes(files("a", "b", "c"), new Examiner(LanesTest::analysed, Duration.ZERO), line -> {
            written.add(line.status());
            throw new IOException("No space left on device");
        });
        assertThatThrownBy(() -> lanes.run(2, finished -> {})).hasMessage("No space left on device");
        assertThat(written).hasSize(1);
    }

    private void scan(Examiner.Analyser analyser, Duration limit, String... names) throws Exception {
        new Lanes(files(names), new Examiner(analyser, limit), line -> written.add(line.status()))
                .run(2, finished -> {});
    }

    private static List<Candidate> files(String... names) {
        return Stream.of(names)
                .map(name -> new Candidate(Binaries.write(name, name), name, name.length(), 0))
                .toList();
    }

    private static Line analysed(Candidate file) throws IOException {
        return Line.of(file, Status.ANALYSED, json -> {});
    }
}
