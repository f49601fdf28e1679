package org.landfall.runtime;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.StringTokenizer;

/** Reads the product's own tables: entries of words, where an indented line continues the entry above it. */
public final class DataFile {
    private DataFile() {}

    public static List<List<String>> entries(Class<?> owner, String name) {
        List<List<String>> entries = new ArrayList<>();
        for (String line : text(owner, name).split("\n", -1)) {
            if (line.isBlank() || line.startsWith("#")) {
                continue;
            } else if (!line.startsWith(" ")) {
                entries.add(new ArrayList<>());
            }
            for (StringTokenizer words = new StringTokenizer(line); words.hasMoreTokens(); ) {
                entries.get(entries.size() - 1).add(words.nextToken());
            }
        }
        return entries;
    }

    private static String text(Class<?> owner, String name) {
        try (InputStream in = Objects.requireNonNull(owner.getResourceAsStream(name), name)) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
