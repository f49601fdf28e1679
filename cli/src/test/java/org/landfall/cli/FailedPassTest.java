package org.landfall.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;
import org.landfall.testing.Tools.Result;

/** Runs {@code audit} in a process where one step of runtime recognition is replaced by a class that crashes. */
@Tag("system")
class FailedPassTest {
    private static final String CRASHING = """
            package org.landfall.exceptions.recognition;
            final class UnwinderRecognition {
                static void run(CodeProbe probe) { throw new IllegalStateException(); }
            }
            """;

    private final Path program = Binaries.build("static.cc", "int main() { throw 1; }", "g++ -O2 -static -s");

    @Test
    void aCrashThatHidesAThrowFailsTheAudit() throws IOException {
        Path baseline = Binaries.newFolder().resolve("baseline.json");

        Result sound = Cli.run("audit", program, "--format=sarif");
        Result crashed = runWithCrash("audit", program, "--format=sarif", "--write-baseline", baseline);

        assertThat(sound.status()).isEqualTo(ExitCode.FINDINGS);
        assertThat(Cli.values(sound.out(), "executionSuccessful")).containsExactly("true");
        assertThat(crashed.status()).isEqualTo(ExitCode.FAILURE);
        assertThat(Cli.values(crashed.out(), "executionSuccessful")).containsExactly("false");
        assertThat(crashed.err()).contains("internal error while analysing the runtime", "findings may be missing");
        assertThat(baseline).doesNotExist();
    }

    private static Result runWithCrash(Object... arguments) {
        Path source = Binaries.write("UnwinderRecognition.java", CRASHING);
        String classes = System.getProperty("java.class.path");
        String folder = source.getParent().toString();
        int status = ToolProvider.getSystemJavaCompiler()
                .run(null, null, null, "-proc:none", "-cp", classes, "-d", folder, source.toString());
        assertThat(status).isZero();
        Path java = Path.of(System.getProperty("java.home"), "bin", "java");
        return Tools.run(
                Map.of(),
                java,
                "-XX:TieredStopAtLevel=1",
                "-cp",
                folder + File.pathSeparator + classes,
                Main.class.getName(),
                List.of(arguments));
    }
}
