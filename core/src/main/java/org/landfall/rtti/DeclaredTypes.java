package org.landfall.rtti;

import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.demangle.Demangler;
import org.landfall.image.Image;
import org.landfall.image.Symbol;
import org.landfall.runtime.Declarations;

/** Finds the types in a user's declarations that nothing defines, and so are probably mistyped. */
public final class DeclaredTypes {
    private static final Pattern POINTERS = Pattern.compile("^(P[rVK]*)+");
    private static final List<String> TYPE_SYMBOLS = List.of("_ZTI", "_ZTS");
    private static final int MAX_COMPARED_LENGTH = 200;

    /** What people write in place of the keywords. */
    private static final Map<String, String> KEYWORDS = Map.ofEntries(
            Map.entry("nothing", "nothing"),
            Map.entry("none", "nothing"),
            Map.entry("no", "nothing"),
            Map.entry("never", "nothing"),
            Map.entry("nothrow", "nothing"),
            Map.entry("noexcept", "nothing"),
            Map.entry("null", "nothing"),
            Map.entry("anything", "anything"),
            Map.entry("any", "anything"),
            Map.entry("all", "anything"),
            Map.entry("everything", "anything"),
            Map.entry("unknown", "anything"));

    private DeclaredTypes() {}

    /** A warning for each such type, with the nearest that is known. */
    public static List<String> unknown(Declarations declarations, List<Image> images) {
        List<Declarations.Mention> open = declarations.mentions().stream()
                .filter(mention -> !Types.isBuiltIn(classOf(mention)) && !isExplained(mention, declarations))
                .toList();
        if (open.isEmpty()) {
            return List.of();
        }
        Set<String> known = new TreeSet<>(Types.standardNames());
        images.forEach(image -> addTypes(image, known));
        List<Declarations.Mention> unknown = open.stream()
                .filter(mention -> !known.contains(classOf(mention)))
                .toList();
        known.addAll(declarations.bases().keySet());
        return unknown.stream()
                .map(mention -> describe(mention, known))
                .distinct()
                .toList();
    }

    private static String classOf(Declarations.Mention mention) {
        return POINTERS.matcher(mention.mangled()).replaceFirst("");
    }

    /** A class line and a use of its class vouch for each other. */
    private static boolean isExplained(Declarations.Mention mention, Declarations declarations) {
        if (!mention.isDefinition()) {
            return declarations.bases().containsKey(classOf(mention));
        }
        return declarations.mentions().stream()
                .anyMatch(other -> !other.isDefinition() && classOf(other).equals(mention.mangled()));
    }

    private static void addTypes(Image image, Set<String> known) {
        known.addAll(Descriptors.namesIn(image));
        Stream.concat(image.imports().symbols().stream(), image.symbols().all().stream())
                .map(Symbol::name)
                .filter(name -> TYPE_SYMBOLS.stream().anyMatch(name::startsWith))
                .forEach(name -> known.add(name.substring("_ZTI".length())));
    }

    private static String describe(Declarations.Mention mention, Set<String> known) {
        String problem = mention.isDefinition()
                ? "no analysed file and no other line uses the class "
                : "no analysed file and no class line knows the type ";
        String nearest = nearest(classOf(mention), known);
        return mention.place() + ": " + problem + mention.spelling()
                + (nearest == null ? "" : "; did you mean " + nearest + "?");
    }

    /** The known name that the fewest edits give, also without its namespaces; null if even that takes many. */
    private static @Nullable String nearest(String mangled, Set<String> known) {
        Map<String, String> suggestions = new TreeMap<>(KEYWORDS);
        for (String type : known) {
            String name = Demangler.demangleType(type);
            if (!type.equals(mangled) && name.length() <= MAX_COMPARED_LENGTH) {
                suggestions.put(name.toLowerCase(Locale.ROOT), name);
                suggestions.putIfAbsent(
                        name.substring(name.lastIndexOf(':') + 1).toLowerCase(Locale.ROOT), name);
            }
        }
        String written = Demangler.demangleType(mangled).toLowerCase(Locale.ROOT);
        String best = null;
        int least = 2 + (written.length() - written.lastIndexOf(':') - 1) / 4;
        for (Map.Entry<String, String> candidate : suggestions.entrySet()) {
            boolean mayBeNearer = Math.abs(candidate.getKey().length() - written.length()) < least;
            int distance = mayBeNearer ? editDistance(written, candidate.getKey()) : least;
            best = distance < least ? candidate.getValue() : best;
            least = Math.min(least, distance);
        }
        return best != null ? best : suggestions.get(written.substring(written.lastIndexOf(':') + 1));
    }

    private static int editDistance(String from, String to) {
        int[] row = IntStream.rangeClosed(0, to.length()).toArray();
        for (int done = 0; done < from.length(); done++) {
            int diagonal = row[0]++;
            for (int index = 1; index < row.length; index++) {
                int replaced = diagonal + (from.charAt(done) == to.charAt(index - 1) ? 0 : 1);
                diagonal = row[index];
                row[index] = Math.min(replaced, Math.min(row[index], row[index - 1]) + 1);
            }
        }
        return row[to.length()];
    }
}
