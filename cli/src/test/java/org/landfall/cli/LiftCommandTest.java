package org.landfall.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;

class LiftCommandTest {
    private static final String SOURCE = "int puts(const char *); int main(void) { return puts(\"lifted\") < 0; }";

    private final Path binary = Binaries.build("hello.c", SOURCE, "gcc -O1");
    private final Path folder = Binaries.newFolder();

    private static Tools.Result lift(Object... arguments) {
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        Console console = new Console(out, new PrintStream(err, true, StandardCharsets.UTF_8), false, false);
        String[] words = Stream.concat(Stream.of("lift"), Stream.of(arguments).map(String::valueOf))
                .toArray(String[]::new);
        int status = Main.run(console, words);
        return new Tools.Result(status, out.toString(StandardCharsets.UTF_8), err.toString(StandardCharsets.UTF_8));
    }

    @Test
    void writesTheModuleAndRebuildsIt() {
        Tools.Result result = lift(binary, "-o", folder.resolve("out.ll"), "--rebuild", folder.resolve("new"), "-O0");

        assertThat(result.status()).isZero();
        assertThat(result.err()).matches("landfall: lifted \\d+ functions .* inline assembly .*, 0 refused\n");
        assertThat(folder.resolve("out.ll")).hasContent(lift(binary).out());
        assertThat(Tools.output(folder.resolve("new"))).isEqualTo("lifted\n");
    }

    @Test
    void wrongUsageWritesNothing() {
        Path target = folder.resolve("new");

        assertThat(lift(binary, "--rebuild", binary).err()).contains("it is the input");
        assertThat(lift(binary, "--rebuild", target, "-o", target).status()).isEqualTo(ExitCode.USAGE);
        assertThat(lift(binary, "--rebuild", target, "-O4").status()).isEqualTo(ExitCode.USAGE);
        assertThat(lift(binary, "-O2").err()).contains("need --rebuild");
        assertThat(lift(binary, "--rebuild", target, "--clang", folder.resolve("none"))
                        .err())
                .contains("apt-get install clang-16");
        assertThat(folder).isEmptyDirectory();
    }

    @Test
    void aLibraryIsUnsupportedInput() {
        Tools.Result result = lift(Binaries.build("hello.c", SOURCE, "gcc -shared -fPIC"));

        assertThat(result.status()).isEqualTo(ExitCode.BAD_INPUT);
        assertThat(result.err()).hasLineCount(1).contains("shared library");
    }
}
