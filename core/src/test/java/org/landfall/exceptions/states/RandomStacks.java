package org.landfall.exceptions.states;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.landfall.testing.Binaries;

/**
 * A program whose frames have random exception tables and call each other directly, so that the fixpoints know every
 * stack. Stacks share their inner frames, and each ends in a throw of its own. A run tries each stack in a child.
 */
final class RandomStacks {
    private static final int FRAMES = 400;
    private static final int NEARBY = 4;

    private final long seed;
    private final List<String> callees = new ArrayList<>();
    private final StringBuilder source = new StringBuilder(Binaries.resource("oracle/stack_driver.cc"));

    RandomStacks(long seed) {
        this.seed = seed;
        Random random = new Random(seed);
        for (int index = 0; index < FRAMES; index++) {
            int callee = index + 1 + random.nextInt(NEARBY);
            boolean isInnermost = callee >= FRAMES || random.nextInt(3) == 0;
            callees.add(isInnermost ? "thrower" + index : DriverFrames.name(callee));
            source.append("FRAME(%d)\n".formatted(index));
            if (isInnermost) {
                source.append("THROWER(%d, %d)\n".formatted(index, random.nextInt(DriverFrames.TYPES.size())));
            }
        }
    }

    /** Calls each frame that no other does. For each it prints the thrower, then {@code caught} or {@code ended}. */
    Path wholeStacks(String compiler) {
        return build(compiler, "RUN", index -> !callees.contains(DriverFrames.name(index)));
    }

    /** Calls every frame under a catch-all. For each it prints its name and the type that left it, if one did. */
    Path probes(String compiler) {
        return build(compiler, "PROBE", index -> true);
    }

    private Path build(String compiler, String macro, IntPredicate called) {
        Path frames = Binaries.build("stacks.s", DriverFrames.stacks(seed, callees), "gcc -c");
        String calls = IntStream.range(0, FRAMES)
                .filter(called)
                .mapToObj(index -> macro + "(" + index + ")\n")
                .collect(Collectors.joining());
        return Binaries.build(
                "stacks.cc",
                source + "int main() {\n" + calls + "}\n",
                compiler + " -O1 -w -fno-pie -no-pie " + frames);
    }
}
