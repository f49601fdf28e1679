package org.landfall;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import org.junit.jupiter.api.Test;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;

class DetachedSymbolsTest {
    private static final String SOURCE = "static int secret(int n) { return n; } int main(int n) { return secret(n); }";
    private static final String BUILD_ID = "abcdef0123456789";

    private final Path folder = Binaries.newFolder();
    private final Path program = folder.resolve("program");

    private void split(String buildId, Path debugFile, boolean linked) throws IOException {
        Path built = Binaries.build("secret.c", SOURCE, "gcc -w -Wl,--build-id=" + buildId);
        Files.createDirectories(debugFile.getParent());
        Tools.output("objcopy", "--only-keep-debug", built, debugFile);
        Tools.output("objcopy", "--strip-all", linked ? "--add-gnu-debuglink=" + debugFile : "-p", built, program);
    }

    private boolean knowsSecret(Options options) throws IOException {
        return !Landfall.analyse(program, options).functionsNamed("secret").isEmpty();
    }

    @Test
    void byBuildId() throws IOException {
        split("0x" + BUILD_ID, folder.resolve("debug/.build-id/ab/cdef0123456789.debug"), false);
        Options options = Options.defaults().withDebugDirectory(folder.resolve("debug"));
        assertThat(knowsSecret(options)).isTrue();
        assertThat(knowsSecret(options.withoutDebugInfo())).isFalse();
        assertThat(knowsSecret(Options.defaults())).isFalse();
    }

    @Test
    void byDebugLinkWhoseChecksumMatches() throws IOException {
        Path debugFile = folder.resolve(".debug/program.debug");
        split("none", debugFile, true);
        assertThat(knowsSecret(Options.defaults())).isTrue();

        Files.write(debugFile, new byte[1], StandardOpenOption.APPEND);
        assertThat(Landfall.analyse(program).warnings())
                .singleElement()
                .asString()
                .contains("another build");
    }

    @Test
    void byNameUnlessItIsOfAnotherBuild() throws IOException {
        Path other = folder.resolve("other.debug");
        Path own = folder.resolve("own.debug");
        split("0x1234", other, false);
        split("0x" + BUILD_ID, own, false);
        assertThat(knowsSecret(Options.defaults().withDebugFile(own))).isTrue();
        assertThat(knowsSecret(Options.defaults().withDebugFile(other))).isFalse();
    }
}
