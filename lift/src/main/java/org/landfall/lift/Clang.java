package org.landfall.lift;

import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The compiler that rebuilds a lifted program. */
public final class Clang {
    private static final int WRITTEN_FOR = 16;
    private static final int OLDEST = 15;
    private static final int MAX_LEVEL = 3;
    private static final Pattern NAME = Pattern.compile("clang(-\\d{1,3})?");
    private static final Pattern VERSION = Pattern.compile("clang version (\\d{1,3})");
    private static final Pattern CAUSE =
            Pattern.compile("error|cannot find|undefined reference", Pattern.CASE_INSENSITIVE);
    private static final String ADVICE = "install it (Debian: apt-get install clang-16)";

    private record Outcome(int status, String output) {}

    private final Path program;

    private Clang(Path program) {
        this.program = program;
    }

    /** Searches {@code PATH} for {@code clang} and {@code clang-N}, and prefers version 16. */
    public static Clang find() throws LiftException {
        return find(System.getenv().getOrDefault("PATH", ""));
    }

    static Clang find(String searchPath) throws LiftException {
        List<Path> candidates = new ArrayList<>();
        for (String folder : searchPath.split(File.pathSeparator, -1)) {
            String[] names =
                    new File(folder).list((parent, name) -> NAME.matcher(name).matches());
            Stream.of(names == null ? new String[0] : names)
                    .sorted()
                    .forEach(name -> candidates.add(Path.of(folder, name).toAbsolutePath()));
        }
        candidates.sort(Comparator.comparing(path -> !path.endsWith("clang-" + WRITTEN_FOR)));
        for (Path candidate : candidates) {
            if (version(candidate) >= OLDEST) {
                return new Clang(candidate);
            }
        }
        throw new LiftException("rebuilding needs clang " + OLDEST + " or later, and none is on the PATH; " + ADVICE);
    }

    /** Uses the compiler at {@code program}. */
    public static Clang at(Path program) throws LiftException {
        if (version(program) < OLDEST) {
            throw new LiftException(program + " is not clang " + OLDEST + " or later; " + ADVICE);
        }
        return new Clang(program);
    }

    private static int version(Path program) {
        try {
            Matcher matcher = VERSION.matcher(
                    run(List.of(program.toString(), "--version")).output());
            return matcher.find() ? Integer.parseInt(matcher.group(1)) : 0;
        } catch (IOException cannotRun) {
            return 0;
        }
    }

    /**
     * Compiles and links. The executable appears whole or not at all, and is not run.
     *
     * @param level the optimisation level, from 0 to 3
     * @throws LiftException if clang fails, as it does when one of the original's libraries is missing
     */
    public void rebuild(Lifting lifting, Path executable, int level) throws IOException {
        if (level < 0 || level > MAX_LEVEL) {
            throw new IllegalArgumentException("the optimisation level " + level);
        }
        Path target = Files.exists(executable) ? executable.toRealPath() : executable.toAbsolutePath();
        if (Files.exists(target) && !Files.isRegularFile(target)) {
            throw new LiftException("cannot write " + executable + ": it is not a regular file");
        }
        Path folder = Files.createTempDirectory(target.resolveSibling(""), ".landfall-");
        Path module = folder.resolve("module.ll");
        Path built = folder.resolve("program");
        List<Path> scratch = List.of(folder, module, built);
        scratch.forEach(path -> path.toFile().deleteOnExit()); // for Ctrl-C, which skips the clean-up below
        try {
            try (Writer out = Files.newBufferedWriter(module)) {
                lifting.writeTo(out);
            }
            compile(module, built, level, lifting.clangArguments());
            Files.move(built, target, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Stream.of(built, module, folder).forEach(path -> path.toFile().delete());
        }
    }

    private void compile(Path module, Path built, int level, List<String> arguments) throws IOException {
        List<String> command = new ArrayList<>(
                List.of(program.toString(), "-w", "-O" + level, module.toString(), "-o", built.toString()));
        command.addAll(arguments);
        for (String folder : System.getenv().getOrDefault("LD_LIBRARY_PATH", "").split(":", -1)) {
            if (!folder.isEmpty()) {
                command.add("-L" + folder);
            }
        }
        Outcome outcome = run(command);
        if (outcome.status() != 0) {
            String cause = outcome.output()
                    .lines()
                    .filter(line -> CAUSE.matcher(line).find())
                    .findFirst()
                    .orElse("exit status " + outcome.status());
            throw new LiftException(program.getFileName() + " could not rebuild the program: " + cause);
        }
    }

    private static Outcome run(List<String> command) throws IOException {
        Process process = new ProcessBuilder(command).redirectErrorStream(true).start();
        try (InputStream output = process.getInputStream()) {
            process.getOutputStream().close();
            String text = new String(output.readAllBytes(), StandardCharsets.UTF_8);
            return new Outcome(process.waitFor(), text);
        } catch (InterruptedException interrupted) {
            Thread.currentThread().interrupt();
            throw new InterruptedIOException("the rebuild was interrupted");
        } finally {
            process.destroy();
        }
    }
}
