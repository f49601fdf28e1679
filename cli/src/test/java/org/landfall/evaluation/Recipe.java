package org.landfall.evaluation;

import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Stream;
import org.landfall.testing.CrossTarget;
import org.landfall.testing.Tools;

/** One way to build a program: a compiler, its options, a linker, and perhaps a profile or BOLT. */
record Recipe(
        Optional<CrossTarget> target,
        boolean clang,
        boolean libcxx,
        String level,
        String linker,
        boolean isStatic,
        Feedback feedback,
        String options) {
    enum Feedback {
        NONE,
        PGO,
        BOLT
    }

    private static final int ABORTED = 128 + 6;

    /** By this path it finds the library that instrumented programs need. */
    private static final String BOLT = "/usr/lib/llvm-16/bin/llvm-bolt";

    private static final List<String> BOLT_OPTIONS = List.of(
            "-reorder-blocks=ext-tsp", "-reorder-functions=hfsort", "-split-functions", "-split-all-cold", "-split-eh");
    private static final List<String> LEVELS = List.of("-O0", "-O1", "-O2", "-O2", "-O3", "-Os");
    private static final List<String> ANY_OPTIONS = List.of(
            "",
            "",
            "-ffunction-sections -Wl,--gc-sections",
            "-fno-omit-frame-pointer",
            "-fstack-protector-all",
            "-fPIC",
            "-Wl,-z,now");
    private static final List<String> GCC_OPTIONS = List.of(
            "-flto",
            "-fno-plt",
            "-fno-align-functions",
            "-fcf-protection=full",
            "-mindirect-branch=thunk-inline -fjump-tables");
    private static final List<String> CLANG_OPTIONS = List.of("-fno-plt", "-fcf-protection=full", "-mretpoline");

    /** With {@code mayCross}, one in five is for another architecture. */
    static Recipe random(Random random, boolean isCxx, boolean mayCross) {
        String level = pick(random, LEVELS);
        String options = pick(random, ANY_OPTIONS) + (random.nextInt(4) == 0 ? " -fno-pie -no-pie" : "");
        if (mayCross && random.nextInt(5) == 0) {
            Optional<CrossTarget> target = Optional.of(pick(random, List.of(CrossTarget.values())));
            return new Recipe(
                    target, false, false, level, pick(random, List.of("bfd", "gold")), false, Feedback.NONE, options);
        }
        boolean clang = random.nextBoolean();
        String linker = pick(random, List.of("bfd", "gold", "lld", "mold"));
        boolean isStatic = random.nextInt(4) == 0;
        Feedback feedback = pick(random, List.of(Feedback.NONE, Feedback.NONE, Feedback.PGO, Feedback.BOLT));
        if (feedback != Feedback.BOLT && random.nextInt(3) == 0) {
            options += " " + pick(random, clang ? CLANG_OPTIONS : GCC_OPTIONS);
        }
        if (!linker.equals("bfd") && feedback != Feedback.BOLT && random.nextInt(5) == 0) {
            options += " -ffunction-sections -Wl,--icf=safe";
        }
        // At a fixed address BOLT writes a base of zero for the pads, which libc++abi takes for none, and so crashes.
        boolean mayUseLibcxx =
                isCxx && clang && !(feedback == Feedback.BOLT && (isStatic || options.contains("-no-pie")));
        return new Recipe(
                Optional.empty(),
                clang,
                mayUseLibcxx && random.nextBoolean(),
                level,
                linker,
                isStatic,
                feedback,
                options);
    }

    private static <T> T pick(Random random, List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    /** The values by which the campaign counts its builds. */
    List<String> traits() {
        return Stream.of(
                        target.map(each -> each.name().toLowerCase(Locale.ROOT)).orElse("x86_64"),
                        clang ? "Clang" : "GCC",
                        libcxx ? "libc++" : "",
                        level,
                        linker,
                        isStatic ? "static" : "dynamic",
                        feedback == Feedback.NONE ? "" : feedback.name())
                .filter(trait -> !trait.isEmpty())
                .toList();
    }

    /** The program with its symbols, or empty if the tools refuse this combination. */
    Optional<Path> build(Path source, String includes) {
        Path program = source.resolveSibling("program");
        List<String> command = command(source, includes);
        boolean built =
                switch (feedback) {
                    case NONE -> succeeds(command, "-o", program);
                    case PGO -> buildWithProfile(command, program);
                    case BOLT -> buildWithBolt(command, program);
                };
        return built ? Optional.of(program) : Optional.empty();
    }

    private List<String> command(Path source, String includes) {
        boolean isCxx = source.toString().endsWith(".cc");
        String gcc = isCxx ? "g++" : "gcc";
        String compiler = clang
                ? (isCxx ? "clang++-16" : "clang-16")
                : target.map(each -> each.tool(gcc)).orElse(gcc);
        String runtime =
                !libcxx ? "" : isStatic ? "-stdlib=libc++ -L/usr/lib/llvm-16/lib -l:libunwind.a" : "-stdlib=libc++";
        String linking = "-B/usr/lib/llvm-16/bin -fuse-ld=" + linker + (isStatic ? " -static" : "");
        return List.of(
                String.join(" ", compiler, "-w", source.toString(), includes, level, options, runtime, linking, "-lm")
                        .split(" +"));
    }

    private boolean buildWithProfile(List<String> command, Path program) {
        Path profile = program.resolveSibling("profile");
        if (!succeeds(command, "-fprofile-generate=" + profile, "-o", program) || !runs(program)) {
            return false;
        } else if (!clang) {
            return succeeds(command, "-fprofile-use=" + profile, "-fprofile-correction", "-o", program);
        }
        Path merged = program.resolveSibling("merged");
        return succeeds("llvm-profdata-16", "merge", profile, "-o", merged)
                && succeeds(command, "-fprofile-use=" + merged, "-fsplit-machine-functions", "-o", program);
    }

    private boolean buildWithBolt(List<String> command, Path program) {
        Path plain = program.resolveSibling("plain");
        Path counting = program.resolveSibling("counting");
        Path profile = program.resolveSibling("profile");
        return succeeds(command, "-Wl,--emit-relocs", "-o", plain)
                && succeeds(BOLT, plain, "-instrument", "-instrumentation-file=" + profile, "-o", counting)
                && runs(counting)
                && succeeds(
                        BOLT,
                        plain,
                        "-data=" + profile,
                        BOLT_OPTIONS,
                        "-lite=" + (level.equals("-O2") ? 1 : 0),
                        "-o",
                        program)
                && runs(program);
    }

    /** A generated program may end in an exception, but no tool may have broken it. */
    private static boolean runs(Path program) {
        int status =
                Tools.run(Map.of(), "timeout", "--signal=KILL", "20", program).status();
        return status == 0 || status == ABORTED;
    }

    private static boolean succeeds(Object... command) {
        return Tools.run(Map.of(), command).status() == 0;
    }

    @Override
    public String toString() {
        return String.join(" ", traits()) + " " + options.strip();
    }
}
