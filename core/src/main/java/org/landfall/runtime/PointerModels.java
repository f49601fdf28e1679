package org.landfall.runtime;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.image.Image;

/** The functions that {@code pointers.txt} describes. That file explains its own format. */
public final class PointerModels {
    private static final Map<String, PointerModel> BY_NAME = read();

    private PointerModels() {}

    private static Map<String, PointerModel> read() {
        Map<String, PointerModel> models = new HashMap<>();
        for (List<String> words : DataFile.entries(PointerModels.class, "pointers.txt")) {
            int colon = words.indexOf(":");
            PointerModel model = model(words.subList(0, colon));
            words.subList(colon + 1, words.size()).forEach(name -> models.put(name, model));
        }
        return models;
    }

    private static PointerModel model(List<String> properties) {
        List<PointerModel.Link> links = values(properties, "links=")
                .map(link -> new PointerModel.Link(digit(link, 0), digit(link, 2), digit(link, 4)))
                .toList();
        return new PointerModel(
                properties.contains("allocates"),
                argument(properties, "size="),
                argument(properties, "returns="),
                properties.contains("copies"),
                properties.contains("frees"),
                links);
    }

    private static Stream<String> values(List<String> properties, String key) {
        return properties.stream().filter(each -> each.startsWith(key)).map(each -> each.substring(key.length()));
    }

    private static int argument(List<String> properties, String key) {
        return values(properties, key).mapToInt(Integer::parseInt).findFirst().orElse(-1);
    }

    private static int digit(String text, int index) {
        return Character.digit(text.charAt(index), 10);
    }

    /** The model of the import or the named function at {@code address}, if it has one. */
    public static @Nullable PointerModel at(Image image, long address) {
        return BY_NAME.get(image.nameAt(address));
    }
}
