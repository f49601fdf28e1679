package org.landfall.exceptions.states;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.landfall.testing.Binaries;

/** The assembly of the frames that the rule driver unwinds, each with a random exception table. */
final class DriverFrames {
    static final int COUNT = 200;

    /** The mangled types, in the order of the driver's throwers. */
    static final List<String> TYPES =
            List.of("4Base", "4Left", "5Right", "4Leaf", "9Ambiguous", "6Hidden", "5Other", "i", "P4Leaf", "P4Base");

    private static final int CATCH_ALL = TYPES.size() + 1;

    /** Each table has the specifications {@code throw()}, {@code throw(Base)} and {@code throw(Other, int)}. */
    private static final String SPECIFICATIONS = "0, 1, 0, 7, 8, 0";

    private static final List<Integer> FILTERS = List.of(-1, -2, -4);

    private final Random random;
    private final StringBuilder text = new StringBuilder(Binaries.resource("oracle/rule_tables.s"));

    private DriverFrames(long seed, String macros) {
        random = new Random(seed);
        text.append(Binaries.resource(macros));
        TYPES.forEach(type -> line(".Ltype_%s: .quad _ZTI%s", type, type));
    }

    static String source(long seed) {
        DriverFrames frames = new DriverFrames(seed, "oracle/rule_frames.s");
        frames.line(".globl frames, frames_start, frames_end");
        frames.line(
                "frames: .quad %s",
                IntStream.range(0, COUNT).mapToObj(DriverFrames::name).collect(Collectors.joining(", ")));
        frames.line(".text\nframes_start:");
        IntStream.range(0, COUNT).forEach(index -> frames.frame(name(index), "0"));
        frames.line(".text\nframes_end:");
        return frames.text.toString();
    }

    /** The same tables on frames that each call one of {@code callees} directly, and end the program in a handler. */
    static String stacks(long seed, List<String> callees) {
        DriverFrames frames = new DriverFrames(seed, "oracle/stack_frames.s");
        IntStream.range(0, callees.size()).forEach(index -> frames.frame(name(index), callees.get(index)));
        return frames.text.toString();
    }

    static String name(int index) {
        return "frame" + index;
    }

    @SuppressWarnings("AnnotateFormatMethod") // The annotation would need a dependency of its own.
    private void line(String format, Object... arguments) {
        text.append(format.formatted(arguments)).append('\n');
    }

    private void frame(String name, String callee) {
        boolean hasTable = random.nextInt(10) > 0;
        line("frame %s, %d, %s", name, hasTable ? 1 : 0, callee);
        if (!hasTable) {
            return;
        }
        List<Integer> chain = chain();
        line(".section .gcc_except_table, \"a\"\n.balign 4\n.L%s_table: .byte 0xff, 0x9b", name);
        line(".uleb128 .L%1$s_types - .L%1$s_header\n.L%1$s_header: .byte 1", name);
        line(".uleb128 .L%1$s_actions - .L%1$s_rows\n.L%1$s_rows:", name);
        rows(name, chain.isEmpty() ? 0 : 1);
        line(".L%s_actions:", name);
        for (int index = 0; index < chain.size(); index++) {
            line(".sleb128 %d, %d", chain.get(index), index + 1 < chain.size() ? 1 : 0);
        }
        line(".balign 4\n.long 0");
        for (int index = TYPES.size() - 1; index >= 0; index--) {
            line(".long .Ltype_%s - .", TYPES.get(index));
        }
        line(".L%s_types: .byte %s", name, SPECIFICATIONS);
    }

    /** The call is unlisted, or passes, or has a pad. The first resume may have a pad of its own. */
    private void rows(String name, int action) {
        int roll = random.nextInt(20);
        if (roll > 0) {
            line(
                    "row %1$s, .L%1$s_call, .L%1$s_return, %2$s, %3$d",
                    name, roll < 3 ? "none" : ".L" + name + "_first", roll < 3 ? 0 : action);
        }
        line(
                "row %1$s, .L%1$s_first_resume, .L%1$s_first_end, %2$s, 0",
                name, random.nextInt(3) == 0 ? ".L" + name + "_second" : "none");
        line("row %1$s, .L%1$s_second_resume, .L%1$s_second_end, none, 0", name);
    }

    /** The selectors of an action chain; none for a plain cleanup. */
    private List<Integer> chain() {
        List<Integer> selectors = new ArrayList<>();
        for (int count = random.nextInt(3) == 0 ? 0 : 1 + random.nextInt(3); count > 0; count--) {
            selectors.add(1 + random.nextInt(TYPES.size()));
        }
        int roll = random.nextInt(10);
        if (roll < 1) {
            selectors.add(CATCH_ALL);
        } else if (roll < 2) {
            selectors.add(FILTERS.get(random.nextInt(FILTERS.size())));
        }
        if (!selectors.isEmpty() && random.nextBoolean()) {
            selectors.add(random.nextInt(selectors.size() + 1), 0);
        }
        return selectors;
    }
}
