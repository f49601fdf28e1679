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
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A stripped program, with the targets of its jump tables as the compiler's own assembly lists them. */
public record CompilerTables(Path program, List<Set<Long>> tables) {
    private static final Pattern ENTRY =
            Pattern.compile("\\s+\\.(?:long|quad|word|xword|hword|byte|[24]byte)\\s+\\(?(\\.L(?:BB\\d+_)?\\d+)\\b.*");

    public static CompilerTables of(String fixture, String compiler) {
        return ofAssembly(read(Binaries.fixture(fixture, compiler + " -w -S")), compiler);
    }

    public static CompilerTables ofSource(String source, String compiler) {
        return ofAssembly(read(Binaries.build("unit.c", source, compiler + " -w -S")), compiler);
    }

    private static CompilerTables ofAssembly(String assembly, String compiler) {
        Path labelled = Binaries.build(
                "unit.s", assembly, compiler + " -w -Wa,-L" + (compiler.contains("mold") ? "" : " -Wl,--discard-none"));
        Map<String, Long> labels = new HashMap<>();
        Tools.output("llvm-nm", "--special-syms", "--defined-only", labelled)
                .lines()
                .map(line -> line.split(" "))
                .filter(fields -> fields[1].equalsIgnoreCase("t"))
                .forEach(fields -> labels.put(fields[2], Long.parseLong(fields[0], 16)));
        return new CompilerTables(Binaries.stripped(labelled), tables(assembly, labels));
    }

    private static List<Set<Long>> tables(String assembly, Map<String, Long> labels) {
        List<Set<Long>> tables = new ArrayList<>();
        Set<Long> table = new HashSet<>();
        for (String line : assembly.lines().toList()) {
            Matcher entry = ENTRY.matcher(line);
            if (entry.matches() && labels.containsKey(entry.group(1))) {
                table.add(labels.get(entry.group(1)));
            } else if (!table.isEmpty()) {
                tables.add(table);
                table = new HashSet<>();
            }
        }
        return tables.stream().filter(targets -> targets.size() > 1).toList();
    }

    private static String read(Path file) {
        try {
            return Files.readString(file);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
