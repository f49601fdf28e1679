package org.landfall.benchmark;

import java.io.File;
import java.io.IOException;
import java.lang.ProcessBuilder.Redirect;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * What one process cost, from its start to its exit.
 *
 * @param failure why the figures do not describe a finished job, or empty
 */
record Measurement(double seconds, double cpuSeconds, long megabytes, String failure) {
    private static final int TIMED_OUT = 124;

    /** Runs {@code command} under GNU {@code time}, which reads the kernel's count of CPU time and peak memory. */
    static Measurement of(List<String> command, Redirect output, int limitSeconds)
            throws IOException, InterruptedException {
        Path figures = Files.createTempFile("landfall-benchmark", ".txt");
        List<String> line = new ArrayList<>(List.of("time", "-q", "-f", "%U %S %M", "-o", figures.toString()));
        line.addAll(List.of("timeout", "--kill-after=5", String.valueOf(limitSeconds)));
        line.addAll(command);
        ProcessBuilder builder = new ProcessBuilder(line)
                .redirectInput(new File("/dev/null"))
                .redirectOutput(output)
                .redirectError(Redirect.INHERIT);
        try {
            long start = System.nanoTime();
            int status = builder.start().waitFor();
            double seconds = (System.nanoTime() - start) / 1e9;
            String[] fields = Files.readString(figures).strip().split(" ", -1);
            double cpuSeconds = Double.parseDouble(fields[0]) + Double.parseDouble(fields[1]);
            return new Measurement(
                    seconds, cpuSeconds, Long.parseLong(fields[2]) / 1024, failure(status, limitSeconds));
        } finally {
            Files.delete(figures);
        }
    }

    private static String failure(int status, int limitSeconds) {
        if (status == TIMED_OUT) {
            return "stopped after " + limitSeconds + " s";
        }
        return status == 0 ? "" : "exit code " + status;
    }

    /** The median times and the highest peak, or the first failure. */
    static Measurement combine(List<Measurement> runs) {
        long peak = runs.stream().mapToLong(Measurement::megabytes).max().orElseThrow();
        Measurement typical =
                new Measurement(median(runs, Measurement::seconds), median(runs, Measurement::cpuSeconds), peak, "");
        return runs.stream().filter(Measurement::failed).findFirst().orElse(typical);
    }

    private static double median(List<Measurement> runs, ToDoubleFunction<Measurement> figure) {
        double[] sorted = runs.stream().mapToDouble(figure).sorted().toArray();
        return (sorted[(sorted.length - 1) / 2] + sorted[sorted.length / 2]) / 2;
    }

    boolean failed() {
        return !failure.isEmpty();
    }
}
