package org.landfall.format.elf;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.landfall.image.Image;
import org.landfall.image.Memory;
import org.landfall.image.Symbol;
import org.landfall.support.MalformedException;

/** The definitions that one image offers to others, and the loader's choice among several versions of a name. */
public final class Exports {
    private static final int VERSION_INDEX_OFFSET = 4;
    private static final int VERSION_NAME_LINK_OFFSET = 12;
    private static final int NEXT_VERSION_OFFSET = 16;
    private static final int OLDEST_VERSION_INDEX = 2;

    private final Map<String, List<Symbol>> byName = new HashMap<>();
    private final String oldestVersion;

    public Exports(Image image) {
        for (Symbol symbol : image.symbols().all()) {
            // The program's copy of a library's object holds nothing until the loader fills it.
            if (symbol.exported() && image.importAt(symbol.address()) == null) {
                byName.computeIfAbsent(symbol.name(), key -> new ArrayList<>(1)).add(symbol);
            }
        }
        DynamicTable dynamic = DynamicTable.of(image);
        oldestVersion = dynamic.has(DynamicTable.VERSIONS_DEFINED) ? oldestVersion(dynamic, image.memory()) : "";
    }

    /** The first entry names the file itself, and the second its oldest version. */
    private static String oldestVersion(DynamicTable dynamic, Memory memory) {
        try {
            long first = dynamic.get(DynamicTable.VERSIONS_DEFINED);
            long second = first + memory.at(first + NEXT_VERSION_OFFSET).u32();
            long name = second + memory.at(second + VERSION_NAME_LINK_OFFSET).u32();
            return memory.at(second + VERSION_INDEX_OFFSET).u16() == OLDEST_VERSION_INDEX
                    ? dynamic.stringTable().stringAt(memory.at(name).u32())
                    : "";
        } catch (MalformedException reportedWithTheSymbols) {
            return "";
        }
    }

    /**
     * The definition that {@code reference} binds to, or null. A reference without a version was linked before the
     * library had any, so it takes the oldest.
     */
    public @Nullable Symbol find(Symbol reference) {
        boolean versioned = !reference.version().isEmpty();
        Symbol fallback = null;
        for (Symbol candidate : byName.getOrDefault(reference.name(), List.of())) {
            if (candidate.version().equals(versioned ? reference.version() : oldestVersion)) {
                return candidate;
            } else if (!candidate.hiddenVersion()
                    && (!versioned || candidate.version().isEmpty())) {
                fallback = candidate;
            }
        }
        return fallback;
    }
}
