package org.landfall.runtime;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What a C library function writes. {@code writes.txt} explains each property.
 *
 * @param pointer the argument that it writes through, or -1
 * @param size the argument that gives the number of bytes, or -1 for a word
 */
public record WriteModel(int pointer, int size, boolean setsErrno) {
    private static final Map<String, WriteModel> BY_NAME = read();

    private static Map<String, WriteModel> read() {
        Map<String, WriteModel> models = new HashMap<>();
        for (List<String> words : DataFile.entries(WriteModel.class, "writes.txt")) {
            int colon = words.indexOf(":");
            String[] parts = words.get(0).split("[=.]", -1);
            var model = new WriteModel(
                    number(parts, 1), number(parts, 2), words.subList(0, colon).contains("errno"));
            words.subList(colon + 1, words.size()).forEach(name -> models.put(name, model));
        }
        return models;
    }

    private static int number(String[] parts, int index) {
        return index < parts.length ? Integer.parseInt(parts[index]) : -1;
    }

    public static @Nullable WriteModel of(String function) {
        return BY_NAME.get(function);
    }
}
