package org.landfall.testing;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.landfall.Analysis;
import org.landfall.Flow;
import org.landfall.ThrowSite;

/** What became of each exception, as the real C++ runtime saw it in a run or as an analysis predicts it. */
public final class UnwindTrace {
    /** A return address in the file's innermost frame when the exception was raised, and the mangled type. */
    public record Origin(long next, String type) {
        @Override
        public String toString() {
            return type + " from 0x" + Long.toHexString(next);
        }
    }

    public record Landing(long next, long pad, int selector) {
        @Override
        public String toString() {
            return "0x%x to pad 0x%x with %d".formatted(next, pad, selector);
        }
    }

    public record Fate(Set<Landing> landings, boolean uncaught) {}

    private UnwindTrace() {}

    /** Runs a dynamically linked program without arguments. */
    public static Map<Origin, Fate> observed(Path program) {
        return observed(program, List.of(program.toString()));
    }

    /** Runs {@code command}, and gives the flows within {@code file}, which is the program or one of its libraries. */
    public static Map<Origin, Fate> observed(Path file, List<String> command) {
        Path log = Binaries.write("trace", "");
        Tools.run(Map.of("LD_PRELOAD", tracer("gcc").toString(), "UNWIND_TRACE", log.toString()), command);
        return read(log, file);
    }

    /** Runs a dynamically linked program of another architecture under QEMU. */
    public static Map<Origin, Fate> observed(Path program, CrossTarget target) {
        Path log = Binaries.write("trace", "");
        List<String> settings = List.of("-E", "LD_PRELOAD=" + tracer(target.tool("gcc")), "-E", "UNWIND_TRACE=" + log);
        Tools.run(Map.of(), target.emulator(), settings, program);
        return read(log, program);
    }

    private static Path tracer(String compiler) {
        return Binaries.build(
                "unwind_trace.cc",
                Binaries.resource("oracle/unwind_trace.cc"),
                compiler + " -O2 -shared -fPIC -fno-exceptions -funwind-tables -fno-threadsafe-statics");
    }

    private static Map<Origin, Fate> read(Path log, Path file) {
        Map<Origin, Fate> fates = new HashMap<>();
        try {
            for (String line : new HashSet<>(Files.readAllLines(log))) {
                String[] fields = line.split("\t", -1);
                if (Files.isSameFile(Path.of(fields[1]), file)) {
                    fates.merge(new Origin(Long.decode(fields[3]), fields[2]), effect(fields), UnwindTrace::either);
                }
            }
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        return fates;
    }

    private static Fate effect(String[] fields) {
        Landing landing = new Landing(Long.decode(fields[4]), Long.decode(fields[5]), Integer.parseInt(fields[6]));
        return new Fate(fields[0].equals("land") ? Set.of(landing) : Set.of(), fields[0].equals("uncaught"));
    }

    private static Fate either(Fate first, Fate second) {
        Set<Landing> landings = new HashSet<>(first.landings());
        landings.addAll(second.landings());
        return new Fate(landings, first.uncaught() || second.uncaught());
    }

    /** Every flow that the analysis gives for the calls that the {@code observed} exceptions came out of. */
    public static Map<Origin, Fate> predicted(Analysis analysis, Set<Origin> observed) {
        Map<Origin, Fate> fates = new HashMap<>();
        for (long next : observed.stream().map(Origin::next).collect(Collectors.toSet())) {
            for (ThrowSite site : analysis.callsAround(next - 1)) {
                site.flows()
                        .forEach(flow -> fates.put(new Origin(next, flow.type().mangled()), effect(flow, analysis)));
            }
        }
        return fates;
    }

    /**
     * The landings and the verdicts of {@code uncaught} that {@code first} has and {@code second} lacks, one line each.
     */
    public static List<String> onlyIn(Map<Origin, Fate> first, Map<Origin, Fate> second) {
        List<String> lines = new ArrayList<>();
        first.forEach((origin, fate) -> {
            Fate other = second.getOrDefault(origin, new Fate(Set.of(), false));
            fate.landings().stream()
                    .filter(landing -> !other.landings().contains(landing))
                    .forEach(landing -> lines.add(origin + ": " + landing));
            lines.addAll(fate.uncaught() && !other.uncaught() ? List.of(origin + ": uncaught") : List.of());
        });
        return lines;
    }

    /** What {@code observed} has that is claimed neither for its own type nor for the unknown type. */
    public static List<String> missed(Map<Origin, Fate> observed, Analysis analysis) {
        Map<Origin, Fate> predicted = predicted(analysis, observed.keySet());
        for (Origin origin : observed.keySet()) {
            Fate untyped = predicted.get(new Origin(origin.next(), "*"));
            if (untyped != null) {
                predicted.merge(origin, untyped, UnwindTrace::either);
            }
        }
        return onlyIn(observed, predicted);
    }

    private static Fate effect(Flow flow, Analysis analysis) {
        Set<Landing> landings = flow.landings().stream()
                .filter(landing -> landing.via().function().file().equals(analysis.file()))
                .map(landing -> new Landing(landing.via().next(), landing.pad(), landing.selector()))
                .collect(Collectors.toSet());
        return new Fate(landings, flow.mayBeUncaught());
    }
}
