package org.landfall.damage;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * What Jazzer calls, in a process of its own. An input is a byte that picks a target, a byte that picks a binary, and
 * new content for the parts that the target reads, so that no mutation is wasted on bytes that it never looks at.
 */
public final class Fuzzer {
    private static final List<Target> TARGETS = new ArrayList<>();
    private static final List<List<Victim>> VICTIMS = new ArrayList<>();

    /** Where the file that caused a fault is left, for the command line. */
    private static Path culprit = Path.of("");

    private Fuzzer() {}

    /** The arguments are the targets with commas between them, where to leave a culprit, and the binaries. */
    public static void fuzzerInitialize(String[] arguments) throws IOException {
        culprit = Path.of(arguments[1]);
        for (String name : arguments[0].split(",", -1)) {
            Target target = Target.valueOf(name);
            List<Victim> victims = new ArrayList<>();
            for (String binary : Arrays.copyOfRange(arguments, 2, arguments.length)) {
                victims.add(new Victim(Path.of(binary), target.parts));
            }
            TARGETS.add(target);
            VICTIMS.add(victims);
        }
    }

    public static void fuzzerTestOneInput(byte[] input) throws IOException {
        if (input.length < 2) {
            return;
        }
        int index = Math.floorMod(input[0], TARGETS.size());
        Target target = TARGETS.get(index);
        List<Victim> victims = VICTIMS.get(index);
        byte[] bytes = target == Target.DEMANGLER
                ? Arrays.copyOfRange(input, 2, input.length)
                : victims.get(Math.floorMod(input[1], victims.size()))
                        .with(ByteBuffer.wrap(input, 2, input.length - 2));
        try {
            target.run(bytes);
        } catch (RuntimeException | Error fault) {
            Files.write(culprit, bytes);
            throw fault;
        }
    }

    static byte[] input(int target, int binary, byte[] content) {
        return ByteBuffer.allocate(2 + content.length)
                .put((byte) target)
                .put((byte) binary)
                .put(content)
                .array();
    }
}
