package org.landfall.testing;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * Random C++ programs whose every path runs in one execution, so that a trace of it is the whole truth. Each choice
 * forks, and no two choices are correlated. Each path that returns prints a hash of the handlers and destructors it ran.
 */
public final class ThrowPrograms {
    private static final int FUNCTIONS = 8;
    private static final int MAX_PATHS = 300;
    private static final List<String> THROWN = List.of(
            "Base{}",
            "Left{}",
            "Right{}",
            "Leaf{}",
            "Ambiguous{}",
            "Hidden{}",
            "Diamond{}",
            "Other{}",
            "7",
            "7L",
            "\"text\"",
            "&leaf",
            "nullptr");
    private static final List<String> CAUGHT = List.of(
            "Base&",
            "const Left&",
            "Right",
            "Leaf&",
            "Shared2&",
            "Other&",
            "int",
            "long",
            "const char*",
            "const Base*",
            "void*");

    /** Source text, and an upper bound on the paths through it. */
    private record Piece(String text, int paths) {}

    private final Random random;
    private final List<Integer> paths = new ArrayList<>();
    private final StringBuilder source = new StringBuilder();

    private ThrowPrograms(long seed) {
        random = new Random(seed);
        for (int index = 0; index < FUNCTIONS; index++) {
            addFunction();
        }
    }

    /** The source for one seed; every function is reachable from main. */
    public static String program(int seed) {
        for (long attempt = 0; ; attempt++) {
            ThrowPrograms generator = new ThrowPrograms(seed * 1_000_003L + attempt * 7_919L);
            if (generator.isUsable()) {
                return Binaries.resource("fixtures/throw_prelude.h")
                        + generator.source
                        + "int main() { f%d(); printf(\"%%x\\n\", trail); }\n".formatted(FUNCTIONS - 1);
            }
        }
    }

    private boolean isUsable() {
        return paths.get(FUNCTIONS - 1) <= MAX_PATHS
                && IntStream.range(0, FUNCTIONS - 1)
                        .allMatch(n -> source.indexOf("f" + n) != source.lastIndexOf("f" + n));
    }

    private void addFunction() {
        StringBuilder arms = new StringBuilder();
        int cases = 1 + random.nextInt(3);
        int total = 1;
        for (int index = 1; index <= cases; index++) {
            Piece statement = statement(3);
            arms.append("    case %d: %s break;\n".formatted(index, statement.text()));
            total += statement.paths();
        }
        String specification = random.nextDouble() < 0.1 ? " noexcept" : "";
        source.append("OPAQUE void f%d()%s {\n  switch (choose(%d)) {\n%s  }\n  %s\n}\n"
                .formatted(paths.size(), specification, cases + 1, arms, mark()));
        paths.add(total);
    }

    private Piece statement(int depth) {
        double roll = random.nextDouble();
        if (depth == 0 || roll < 0.2) {
            return action();
        }
        Piece inner = statement(depth - 1);
        if (roll < 0.45) {
            return new Piece("{ Guard guard{%d}; %s }".formatted(number(), inner.text()), inner.paths());
        }
        List<String> types = new ArrayList<>(CAUGHT);
        Collections.shuffle(types, random);
        StringBuilder text = new StringBuilder("try { " + inner.text() + " }");
        types.subList(0, 1 + random.nextInt(3)).forEach(type -> text.append(handler(type)));
        text.append(random.nextDouble() < 0.15 ? handler("...") : "");
        return new Piece(text.toString(), inner.paths());
    }

    private String handler(String type) {
        return " catch (%s) { %s %s }".formatted(type, mark(), pick(List.of("", "", "throw;", throwing())));
    }

    private Piece action() {
        double roll = random.nextDouble();
        if (paths.isEmpty() || roll < 0.3) {
            return new Piece(throwing(), 1);
        }
        int first = earlierFunction();
        if (roll < 0.85) {
            return new Piece("f" + first + "();", paths.get(first));
        }
        int second = earlierFunction();
        String table = "table" + number();
        source.append("static void (*const %s[])() = {f%d, f%d};\n".formatted(table, first, second));
        return new Piece(table + "[choose(2) & 1]();", paths.get(first) + paths.get(second));
    }

    private int earlierFunction() {
        return paths.size() - 1 - random.nextInt(Math.min(4, paths.size()));
    }

    private String throwing() {
        return "throw " + pick(THROWN) + ";";
    }

    private String mark() {
        return "trail = trail * 31 + " + number() + ";";
    }

    private int number() {
        return 1 + random.nextInt(1 << 20);
    }

    private String pick(List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
