package org.landfall.testing;

import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.landfall.Analysis;
import org.landfall.Function;

/** Where a binary's functions start, according to its symbols. Parts that a compiler split off are not functions. */
public final class FunctionOracle {
    private static final Pattern SYMBOL =
            Pattern.compile("\\d+: (\\p{XDigit}+) +\\w+ (I?FUNC|NOTYPE) +\\w+ +\\w+ +\\d+ (\\S+)");
    private static final Pattern PART = Pattern.compile("(\\.cold(\\.\\d+)?|\\.__part\\.\\d+|\\.eh)$");

    private final SectionListing sections;
    private final NavigableMap<Long, String> names = new TreeMap<>();
    private final NavigableMap<Long, String> functions = new TreeMap<>();

    /** The entries that no symbol confirms, and the functions that were not found, each described by name. */
    public record Score(int functions, List<String> invented, List<String> missed) {
        public int errors() {
            return invented.size() + missed.size();
        }
    }

    /** @param symbols the binary before it was stripped, or its detached debug file */
    public FunctionOracle(Path binary, Path symbols) {
        sections = SectionListing.of(binary);
        // readelf complains of the empty sections of a debug file, and lists its symbols all the same.
        Matcher row =
                SYMBOL.matcher(Tools.run(Map.of(), "readelf", "-sW", symbols).out());
        while (row.find()) {
            long address = Long.parseUnsignedLong(row.group(1), 16);
            names.put(address, row.group(3));
            boolean isFunction = !row.group(2).equals("NOTYPE")
                    && !PART.matcher(row.group(3)).find();
            if (isFunction && sections.isOwnCode(address)) {
                functions.put(address, row.group(3));
            }
        }
    }

    public Score score(Analysis analysis) {
        Set<Long> found = new HashSet<>();
        analysis.functions().forEach(function -> found.add(function.entry()));
        List<String> invented = analysis.functions().stream()
                .filter(function -> !functions.containsKey(function.entry()) && !sections.isStub(function.entry()))
                .map(this::describe)
                .toList();
        List<String> missed = functions.entrySet().stream()
                .filter(function -> !found.contains(function.getKey()))
                .map(function -> "%#x %s".formatted(function.getKey(), function.getValue()))
                .toList();
        return new Score(functions.size(), invented, missed);
    }

    private String describe(Function function) {
        Map.Entry<Long, String> below = names.floorEntry(function.entry());
        String place = below == null ? "" : below.getValue() + "+" + (function.entry() - below.getKey());
        return "%#x %s %s".formatted(function.entry(), function.evidence(), place);
    }
}
