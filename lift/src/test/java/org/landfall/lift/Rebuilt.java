package org.landfall.lift;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.StringWriter;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;

/** A program, stripped, lifted and rebuilt. The copy that was lifted is gone before the rebuilt one runs. */
record Rebuilt(Path original, Lifting lifting, Path executable) {
    static Rebuilt of(Path original, int level) throws IOException {
        Path stripped =
                Files.copy(Binaries.stripped(original), Binaries.newFolder().resolve(original.getFileName()));
        Lifting lifting = Lifting.of(Binaries.analyse(stripped));
        verify(text(lifting));
        Path executable = Binaries.newFolder().resolve("rebuilt");
        Clang.find().rebuild(lifting, executable, level);
        Files.delete(stripped);
        return new Rebuilt(original, lifting, executable);
    }

    /** A release build of clang does not run the verifier. */
    static void verify(String module) {
        Tools.output("llvm-as-16", "-disable-output", Binaries.write("module.ll", module));
    }

    static String text(Lifting lifting) throws IOException {
        StringWriter out = new StringWriter();
        lifting.writeTo(out);
        return out.toString();
    }

    /** Runs with 2 GB of address space and no core dump. */
    static Tools.Result run(Path program, String... arguments) {
        return Tools.run(Map.of(), "prlimit", "--as=2000000000", "--core=0", program, List.of(arguments));
    }

    /** Returns what both programs did. */
    Tools.Result assertSame(String... arguments) {
        Tools.Result expected = run(original, arguments);
        Tools.Result actual = run(executable, arguments);
        assertThat(actual.err()).isEqualTo(expected.err());
        List<String> expectedLines = expected.out().lines().toList();
        assertThat(actual.out().lines().filter(line -> !expectedLines.contains(line)))
                .as("lines that the original does not print")
                .isEmpty();
        assertThat(actual).isEqualTo(expected);
        return expected;
    }
}
