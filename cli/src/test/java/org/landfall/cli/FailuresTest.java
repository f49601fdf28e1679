package org.landfall.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;
import org.landfall.testing.Tools.Result;

class FailuresTest {
    private static final String SOURCE = "int main() { return 0; }";
    private static final Path PROGRAM = Binaries.build("empty.c", SOURCE, "gcc");

    private final Path folder = Binaries.newFolder();

    private static void assertRefused(Path file, String cause) {
        Result result = Cli.run("cfg", file);
        assertThat(result.status()).isEqualTo(3);
        assertThat(result.err()).hasLineCount(1).contains(file.toString(), cause);
        assertThat(result.out()).isEmpty();
    }

    @Test
    void eachKindOfWrongFileIsNamed() throws IOException {
        assertRefused(folder.resolve("absent"), "no such file");
        assertRefused(folder, "directory");
        assertRefused(Files.writeString(folder.resolve("empty"), ""), "not an ELF file");
        assertRefused(Files.writeString(folder.resolve("script"), "#!/bin/sh\n"), "not an ELF file");
        assertRefused(Binaries.build("empty.c", SOURCE, "gcc -c"), "object file");
        assertRefused(
                Binaries.build(
                        "empty.c", SOURCE, "clang-16 --target=riscv64-linux-gnu -nostdlib -fuse-ld=lld -Wl,-e,main"),
                "unsupported architecture (RISC-V");
        Tools.output("objcopy", "--only-keep-debug", PROGRAM, folder.resolve("debug"));
        assertRefused(folder.resolve("debug"), "debug file");
    }

    @ParameterizedTest
    @ValueSource(ints = {5, 30, 200, 5000, -1})
    void aFileThatIsCutShortIsRefused(int length) throws IOException {
        byte[] whole = Files.readAllBytes(PROGRAM);
        assertRefused(
                Files.write(folder.resolve("cut"), Arrays.copyOf(whole, Math.floorMod(length, whole.length))),
                "cut short");
    }

    @ParameterizedTest
    @CsvSource({
        "cfg --format yaml, no format 'yaml'", "handlers --format dot, no format 'dot'", "cfg --threads 0, --threads",
        "cfg --function mai, similar: main", "cfg --function 0x1, no function has code",
                "throws --site zz, hexadecimal",
        "throws --site 0x1, no call instruction", "cfg --fuction main, did you mean --function", "cgf, cgf",
        "cfg -o /no/such/folder/out.json, directory does not exist", "cfg --debug-dir /no/such, no such directory"
    })
    void wrongUsageGetsOneLine(String arguments, String message) {
        Result result = Cli.run((Object[]) (arguments + " " + PROGRAM).split(" "));
        assertThat(result.status()).isEqualTo(2);
        assertThat(result.err()).hasLineCount(1).contains(message);
    }

    @Test
    void aFailureLeavesTheOldOutputAndNothingElse() throws IOException {
        Path output = Files.writeString(folder.resolve("out.json"), "old");
        assertThat(Cli.run("cfg", PROGRAM, "--function", "absent", "-o", output).status())
                .isEqualTo(2);
        assertThat(output).hasContent("old");
        assertThat(folder.toFile().list()).containsExactly("out.json");

        Cli.output("cfg", PROGRAM, "-o", output);
        assertThat(Cli.values(Files.readString(output), "schema")).containsExactly("1");
    }

    @Test
    void theInputIsNeverOverwritten() throws IOException {
        Path copy = Files.copy(PROGRAM, folder.resolve("copy"));
        assertThat(Cli.run("cfg", copy, "-o", copy).err()).contains("it is the input");
        assertThat(copy).hasSameBinaryContentAs(PROGRAM);
    }

    @Test
    void aFullDiskIsNamed() {
        Result result = Cli.run("cfg", PROGRAM, "-o", "/dev/full");
        assertThat(result.status()).isEqualTo(4);
        assertThat(result.err()).hasLineCount(1).contains("No space left");
    }

    @Test
    void aClosedPipeEndsQuietly() {
        OutputStream closed = new OutputStream() {
            @Override
            public void write(int value) throws IOException {
                throw new IOException("Broken pipe");
            }
        };
        ByteArrayOutputStream err = new ByteArrayOutputStream();
        Console console = new Console(closed, new PrintStream(err, true, StandardCharsets.UTF_8), false, false);
        assertThat(Main.run(console, "cfg", PROGRAM.toString())).isZero();
        assertThat(err.size()).isZero();
    }
}
