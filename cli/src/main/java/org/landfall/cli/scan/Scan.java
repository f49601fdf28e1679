package org.landfall.cli.scan;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CancellationException;
import java.util.function.Consumer;
import org.landfall.Analysis;
import org.landfall.Landfall;
import org.landfall.Options;
import org.landfall.output.Words;
import org.landfall.output.summary.ScanJson;

/** One run of a scan. */
public final class Scan {
    private static final int BAR_WIDTH = 24;
    private static final int FOUND_STEP = 64;

    /**
     * How to scan.
     *
     * @param timeLimit for each file; zero means none
     * @param withNotes whether the audit's notes are listed, not only counted
     */
    public record Settings(Options options, int threads, Duration timeLimit, boolean withNotes) {}

    private final Settings settings;
    private final Consumer<String> progress;
    private final int[] counts = new int[Status.values().length];
    private Plan plan = new Plan(List.of(), 0, 0);

    public Scan(Settings settings, Consumer<String> progress) {
        this.settings = settings;
        this.progress = progress;
    }

    public void toStream(List<Path> roots, OutputStream out) throws IOException {
        plan = Plan.of(Walk.of(roots, file -> false, this::showFound), List.of());
        run(line -> out.write(line.bytes()));
    }

    /** Adds the lines that {@code output} does not have yet. */
    public void toFile(List<Path> roots, Path output) throws IOException {
        try (Journal journal = new Journal(output)) {
            List<Journal.Earlier> earlier = journal.resume();
            plan = Plan.of(Walk.of(roots, output.toRealPath()::equals, this::showFound), earlier);
            run(line -> journal.append(line.bytes()));
        }
    }

    private void run(Lanes.Sink sink) throws IOException {
        Lanes lanes = new Lanes(plan.remaining(), new Examiner(this::analyse, settings.timeLimit()), line -> {
            sink.write(line);
            counts[line.status().ordinal()]++;
        });
        long start = System.nanoTime();
        try {
            lanes.run(settings.threads(), finished -> showBar(finished, System.nanoTime() - start));
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new CancellationException("the scan was interrupted");
        }
    }

    private Line analyse(Candidate file) throws IOException {
        Analysis analysis = Landfall.analyse(file.path, settings.options().withThreads(1));
        return Line.of(file, Status.ANALYSED, json -> ScanJson.fields(json, analysis, settings.withNotes()));
    }

    private void showFound(int found) {
        if (found % FOUND_STEP == 1) {
            progress.accept("looking for ELF files: " + Words.number(found));
        }
    }

    private void showBar(int finished, long nanos) {
        long done = (long) plan.done() + finished;
        int filled = (int) (BAR_WIDTH * done / total());
        long perMinute = finished * Duration.ofMinutes(1).toNanos() / Math.max(1, nanos);
        progress.accept("[" + "#".repeat(filled) + "-".repeat(BAR_WIDTH - filled) + "] " + Words.number(done) + " of "
                + Words.count(total(), "file") + ", " + Words.number(perMinute) + " a minute");
    }

    private int total() {
        return plan.done() + plan.remaining().size();
    }

    /** Such as {@code 12 files: 9 analysed, 1 timed out, 2 from an earlier run}. */
    public String tally() {
        List<String> parts = new ArrayList<>();
        for (Status status : Status.values()) {
            if (counts[status.ordinal()] > 0) {
                parts.add(Words.number(counts[status.ordinal()]) + " "
                        + Words.of(status).replace('-', ' '));
            }
        }
        if (plan.done() > 0) {
            parts.add(Words.number(plan.done()) + " from an earlier run");
        }
        return parts.isEmpty() ? "found no ELF file" : Words.count(total(), "file") + ": " + String.join(", ", parts);
    }

    /** How many files have changed since an earlier run wrote their lines. */
    public int changed() {
        return plan.changed();
    }
}
