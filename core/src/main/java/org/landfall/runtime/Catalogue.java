package org.landfall.runtime;

import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The functions that {@code functions.txt} describes. That file explains its own format. */
public final class Catalogue {
    private static final Catalogue BUILT_IN = new Catalogue();

    private record Family(NamePattern pattern, FunctionModel model) {}

    private final Map<String, FunctionModel> byName = new HashMap<>();
    private final List<Family> families = new ArrayList<>();

    private Catalogue() {
        for (List<String> words : DataFile.entries(Catalogue.class, "functions.txt")) {
            int colon = words.indexOf(":");
            FunctionModel model = model(words.subList(0, colon));
            for (String name : words.subList(colon + 1, words.size())) {
                if (name.contains("*")) {
                    families.add(new Family(NamePattern.of(name), model));
                } else if (byName.put(name, model) != null) {
                    throw new IllegalStateException("functions.txt lists " + name + " twice");
                }
            }
        }
    }

    /** The entry that names the function outright. */
    public static @Nullable FunctionModel named(String name) {
        return BUILT_IN.byName.get(name);
    }

    /** The entry of a function that is known to be listed. */
    public static FunctionModel required(String name) {
        return Objects.requireNonNull(named(name), name);
    }

    /** The entry that names the function, or the one that it is a variant of. */
    static @Nullable FunctionModel namedOrVariant(String name) {
        for (String origin : NameVariants.originsOf(name)) {
            FunctionModel model = named(origin);
            if (model != null) {
                return model;
            }
        }
        return null;
    }

    /** The same, else the first entry whose pattern matches. */
    static @Nullable FunctionModel matching(String name) {
        FunctionModel exact = namedOrVariant(name);
        for (String origin : exact == null ? NameVariants.originsOf(name) : List.<String>of()) {
            for (Family family : BUILT_IN.families) {
                if (family.pattern().matches(origin)) {
                    return family.model();
                }
            }
        }
        return exact;
    }

    private static FunctionModel model(List<String> properties) {
        Role role = Role.NONE;
        List<String> thrown = new ArrayList<>();
        List<Callback> callbacks = new ArrayList<>();
        Set<Trait> traits = EnumSet.noneOf(Trait.class);
        for (String property : properties) {
            int equals = property.indexOf('=');
            String key = equals < 0 ? property : property.substring(0, equals);
            String value = property.substring(equals + 1);
            switch (key) {
                case "noreturn", "nothrow" -> {}
                case "cancellable",
                        "cancels-anywhere",
                        "reserved",
                        "formats",
                        "reports",
                        "exits",
                        "forks",
                        "hooks-streams",
                        "hooks-formats",
                        "hooks-reports" -> traits.add(Trait.valueOf(constantName(key)));
                case "role" -> role = Role.valueOf(constantName(value));
                case "throws" -> thrown.add(value);
                default ->
                    callbacks.add(new Callback(
                            Callback.Kind.valueOf(constantName(key)),
                            value.equals("any") ? Callback.ANY : Integer.parseInt(value)));
            }
        }
        return new FunctionModel(
                role,
                !properties.contains("noreturn"),
                List.copyOf(thrown),
                List.copyOf(callbacks),
                traits,
                FunctionModel.Source.LISTED);
    }

    private static String constantName(String word) {
        return word.toUpperCase(Locale.ROOT).replace('-', '_');
    }
}
