package org.landfall.testing;

import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Random C programs of switches, computed gotos and calls through pointers. A run takes every case, and a few of them
 * far more often than the rest, so that a profile splits the functions.
 */
public final class SwitchPrograms {
    private static final int FUNCTIONS = 8;
    private static final String PRELUDE = """
            #include <stdio.h>
            #include <string.h>
            #define OPAQUE __attribute__((noinline))
            volatile unsigned sink;
            char text[64] = "some text";
            OPAQUE __attribute__((cold)) void rare(unsigned value) { sink += value; }
            OPAQUE unsigned twice(unsigned value) { return 2 * value + sink; }
            OPAQUE unsigned mixed(unsigned value) { return value ^ value >> 3; }
            unsigned (*const steps[])(unsigned) = {twice, mixed, mixed, twice};
            unsigned (*volatile chosen)(unsigned) = mixed;
            """;
    private static final List<String> INDEX_TYPES = List.of("int", "unsigned", "unsigned char", "short", "long");
    private static final List<String> BODIES = List.of(
            "return value * N;",
            "value += N; break;",
            "sink = N;",
            "rare(N); return value;",
            "rare(value + N); break;",
            "return twice(value + N);",
            "value = steps[value & 3](N); break;",
            "return chosen(N);",
            "return strlen(text + (value & 3)) + N;",
            "while (value > 1000) value = value / 3 + N % 5; break;");

    private final Random random;
    private final StringBuilder source = new StringBuilder(PRELUDE);
    private final StringBuilder calls = new StringBuilder();

    private SwitchPrograms(long seed) {
        random = new Random(seed * 1_000_003L);
    }

    public static String program(int seed) {
        SwitchPrograms generator = new SwitchPrograms(seed);
        for (int number = 0; number < FUNCTIONS; number++) {
            generator.addFunction("f" + number);
        }
        return generator.source + "int main(void) {\n  unsigned sum = 1;\n" + generator.calls
                + "  printf(\"%u\\n\", sum);\n}\n";
    }

    private void addFunction(String name) {
        int cases = 5 + random.nextInt(12);
        String type = pick(INDEX_TYPES);
        int first = random.nextBoolean() ? 0 : random.nextInt(40) - (type.startsWith("unsigned") ? 0 : 15);
        source.append("OPAQUE unsigned %s(%s kind, unsigned value) {\n".formatted(name, type));
        if (random.nextInt(6) == 0) {
            addGoto(first, cases);
        } else {
            addSwitch(first, cases);
        }
        source.append("  return value + %d;\n}\n".formatted(random.nextInt(100)));
        calls.append("  for (volatile int kind = %d; kind < %d; kind++) sum += %s(kind, sum);\n"
                .formatted(first, first + cases, name));
        calls.append("  for (volatile int n = 0; n < 200; n++) sum += %s(%d + n %% 3, sum);\n".formatted(name, first));
    }

    private void addSwitch(int first, int cases) {
        source.append("  switch (kind) {\n");
        for (int index = 0; index < cases; index++) {
            source.append("    case %d: %s\n".formatted(first + index, body()));
        }
        source.append(pick(List.of("", "    default: rare(0);\n", "    break; default: __builtin_unreachable();\n")));
        source.append("  }\n");
    }

    private void addGoto(int first, int cases) {
        String labels =
                IntStream.range(0, cases).mapToObj(index -> "&&l" + index).collect(Collectors.joining(", "));
        source.append("  static void *const labels[] = {%s};\n  do {\n    goto *labels[kind - (%d)];\n"
                .formatted(labels, first));
        for (int index = 0; index < cases; index++) {
            source.append("    l%d: %s\n".formatted(index, body()));
        }
        source.append("  } while (0);\n");
    }

    private String body() {
        return pick(BODIES).replace("N", String.valueOf(2 + random.nextInt(90)));
    }

    private String pick(List<String> choices) {
        return choices.get(random.nextInt(choices.size()));
    }
}
