package org.landfall.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.landfall.damage.Victim;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools.Result;

/** Every command and format, on copies with a few bytes changed. {@code damage.copies} asks for a longer run. */
@Tag("system")
class DamagedCopiesTest {
    private static final int COPIES = Integer.getInteger("damage.copies", 42);
    private static final List<String> COMMANDS = List.of(
            "cfg",
            "cfg --format json",
            "cfg --format dot",
            "throws",
            "throws --format json",
            "throws --format dot",
            "handlers",
            "handlers --format json",
            "functions",
            "functions --format json",
            "audit",
            "audit --format sarif",
            "eicfg --format json",
            "eicfg --format graphml");

    @Test
    void eachCopyGivesAResultOrOnePlainRefusal() throws IOException {
        Path folder = Binaries.newFolder();
        for (Path binary : Victim.binaries()) {
            Victim victim = new Victim(binary, ".+");
            for (int seed = 0; seed < COPIES; seed++) {
                Path copy = Files.write(folder.resolve("copy"), victim.damaged(new Random(seed)));
                String command = COMMANDS.get(seed % COMMANDS.size()) + " --verbose " + copy;
                assertAnswered(Cli.run((Object[]) command.split(" ")), "seed " + seed + " of " + binary);
                Files.delete(copy);
            }
        }
    }

    private static void assertAnswered(Result result, String copy) {
        assertThat(result.err()).as(copy).doesNotContain("internal error", "java.lang.");
        assertThat(result.status()).as(copy).isIn(0, 1, 3);
        if (result.status() == 3) {
            assertThat(result.err()).as(copy).hasLineCount(1);
        }
    }
}
