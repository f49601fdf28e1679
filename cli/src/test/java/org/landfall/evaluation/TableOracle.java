package org.landfall.evaluation;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.landfall.testing.SectionListing;
import org.landfall.testing.Tools;

/**
 * The jump tables of position-independent x86-64 code, from the relocations that {@code --emit-relocs} keeps. A table
 * starts at an address that code refers to, and each entry is the distance from there to a case.
 */
final class TableOracle {
    private static final int ENTRY_SIZE = 4;
    private static final Pattern RELATIVE = Pattern.compile(
            "(?m)^(\\p{XDigit}+) +\\p{XDigit}+ R_X86_64_PC32 +(\\p{XDigit}+) \\S+ ([+-]) (\\p{XDigit}+)$");

    private TableOracle() {}

    /** The targets of each table. */
    static List<Set<Long>> tables(Path binary) {
        SectionListing sections = SectionListing.of(binary);
        Set<Long> referenced = new HashSet<>();
        Map<Long, Long> entries = new TreeMap<>();
        for (String listing : Tools.output("readelf", "-rW", binary).split("Relocation section '", -1)) {
            if (listing.startsWith(".rela.text")) {
                // An operand is relative to the end of its instruction.
                relocations(listing).values().forEach(value -> referenced.add(value + ENTRY_SIZE));
            } else if (listing.startsWith(".rela.rodata")) {
                entries.putAll(relocations(listing));
            }
        }
        List<Set<Long>> tables = new ArrayList<>();
        for (long base : entries.keySet()) {
            Set<Long> targets = referenced.contains(base) ? targets(base, entries, referenced) : Set.of();
            if (targets.size() > 1 && targets.stream().allMatch(sections::isOwnCode)) {
                tables.add(targets);
            }
        }
        return tables;
    }

    private static Set<Long> targets(long base, Map<Long, Long> entries, Set<Long> referenced) {
        Set<Long> targets = new TreeSet<>();
        long entry = base;
        do {
            targets.add(entries.get(entry) - (entry - base));
            entry += ENTRY_SIZE;
        } while (entries.containsKey(entry) && !referenced.contains(entry));
        return targets;
    }

    /** Symbol plus addend, by place. */
    private static Map<Long, Long> relocations(String listing) {
        Map<Long, Long> values = new TreeMap<>();
        for (Matcher row = RELATIVE.matcher(listing); row.find(); ) {
            long addend = Long.parseLong(row.group(3) + row.group(4), 16);
            values.put(Long.parseLong(row.group(1), 16), Long.parseLong(row.group(2), 16) + addend);
        }
        return values;
    }
}
