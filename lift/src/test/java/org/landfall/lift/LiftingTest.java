package org.landfall.lift;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.landfall.InputException;
import org.landfall.Landfall;
import org.landfall.Options;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;

@Tag("system")
class LiftingTest {
    private static final String EMPTY = "int main(void) { return 0; }";

    @Test
    void whatIsNotLiftedStopsTheProgramAndNamesItsAddress() throws IOException {
        Path original = Binaries.fixture("lift/refused.c", "gcc -O1");
        Map<String, Long> symbols = Binaries.symbols(original);
        Rebuilt rebuilt = Rebuilt.of(original, 0);

        assertThat(rebuilt.lifting().refusals().get(symbols.get("flags"))).startsWith("pushf");
        assertThat(rebuilt.assertSame().out()).isEqualTo("fine\n");
        assertThat(Rebuilt.run(rebuilt.executable(), "flags").err())
                .startsWith("landfall: 0x%x was not lifted: pushf".formatted(symbols.get("flags")));
        assertThat(Rebuilt.run(rebuilt.executable(), "diverted").err())
                .contains("the return at 0x%x".formatted(symbols.get("pushed")));
        assertThat(Rebuilt.run(rebuilt.executable(), "middle").err())
                .matches("landfall: the transfer at 0x\\w+ goes to 0x%x, .*\n".formatted(symbols.get("landing") + 6));
    }

    @Test
    void theOriginalMachineCodeIsGone() throws IOException {
        String source = "int main(int count) { return count * 0x51525354 == 0x61626364 * count * count; }";
        Rebuilt rebuilt = Rebuilt.of(Binaries.build("marked.c", source, "gcc -O0 -w"), 0);

        assertThat(Files.readString(rebuilt.original(), StandardCharsets.ISO_8859_1))
                .contains("TSRQ");
        assertThat(Rebuilt.text(rebuilt.lifting())).doesNotContain("TSRQ");
        rebuilt.assertSame();
    }

    @Test
    void theVerifierAcceptsTheModuleWhateverTheNamesAndThreads() throws IOException {
        Path binary = Binaries.newFolder().resolve("renamed");
        Path original = Binaries.fixture("lift/example.cc", "g++ -O2");
        Tools.output("llvm-objcopy", "--redefine-sym", "main=a\"b\n\\ {é", original, binary);
        String text = lift(binary, 1);

        assertThat(lift(binary, 3)).isEqualTo(text);
        assertThat(text).contains("invoke ", " = landingpad ", "catch ptr null");
        Rebuilt.verify(text);
    }

    private static String lift(Path binary, int threads) throws IOException {
        return Rebuilt.text(
                Lifting.of(Landfall.analyse(binary, Options.defaults().withThreads(threads))));
    }

    /** The library is found beside the original, calls the program by name, and shares data and thread-locals. */
    @Test
    void aLibraryBindsToTheRebuiltProgram() throws IOException {
        Path library = Binaries.build("library.c", """
                extern __thread int mine;
                __thread int theirs = 20;
                int table[100] = {[99] = 300};
                int hook(void);
                int ask(void) { return hook() + mine + theirs + table[0]; }
                """, "gcc -shared -fPIC -Wl,-soname,libshared.so");
        Path folder = Binaries.newFolder();
        Files.copy(library, folder.resolve("libshared.so"));
        String source = """
                #include <stdio.h>
                extern __thread int theirs;
                extern int table[], ask(void);
                __thread int mine = 4000;
                int *last = table + 99;
                int hook(void) { return *last; }
                int main(void) { theirs++, mine++, table[0] = 50000; printf("%d", ask()); }
                """;
        Path original = folder.resolve("program");
        Tools.output("gcc", Binaries.write("main.c", source), library, "-Wl,-rpath,$ORIGIN", "-o", original);
        Lifting lifting = Lifting.of(Binaries.analyse(original));
        Path executable = Binaries.newFolder().resolve("rebuilt");
        Clang.find().rebuild(lifting, executable, 2);

        assertThat(new Rebuilt(original, lifting, executable).assertSame().out())
                .isEqualTo("54322");

        Files.delete(folder.resolve("libshared.so"));
        byte[] before = Files.readAllBytes(executable);
        assertThatThrownBy(() -> Clang.find().rebuild(lifting, executable, 0)).hasMessageContaining("libshared.so");
        assertThat(executable).hasBinaryContent(before);
        assertThat(executable.getParent().toFile().list()).containsExactly("rebuilt");
    }

    @ParameterizedTest
    @CsvSource({"gcc -shared, shared library", "gcc -static -nostdlib -e main, statically"})
    void onlyDynamicExecutablesAreLifted(String compiler, String cause) {
        Path binary = Binaries.build("empty.c", EMPTY, compiler);

        assertThatThrownBy(() -> Lifting.of(Binaries.analyse(binary)))
                .isInstanceOf(LiftException.class)
                .hasMessageContainingAll(binary.toString(), cause);
    }

    @Test
    void codeThatTheLoaderChangesIsRefused() {
        String source = "int n; int main(void) { __asm__(\"movabs $n, %%rax\" ::: \"rax\"); }";
        Path binary = Binaries.build("relocated.c", source, "gcc -pie -Wl,-z,notext");

        assertThatThrownBy(() -> Lifting.of(Binaries.analyse(binary))).hasMessageContaining("changes its code");
    }

    @Test
    void aDamagedFileIsLiftedOrRefusedPlainly() throws IOException {
        byte[] original = Files.readAllBytes(Binaries.stripped(Binaries.fixture("lift/example.cc", "g++ -O2")));
        Path folder = Binaries.newFolder();
        int lifted = 0;
        for (int seed = 0; seed < 200; seed++) {
            Random random = new Random(seed);
            byte[] damaged = original.clone();
            for (int count = 0; count < 12; count++) {
                damaged[random.nextInt(seed % 2 == 0 ? 4096 : damaged.length)] = (byte) random.nextInt();
            }
            try {
                Lifting.of(Landfall.analyse(Files.write(folder.resolve("damaged" + seed), damaged)));
                lifted++;
            } catch (InputException | LiftException refused) {
                assertThat(refused).hasMessageContaining("damaged" + seed);
            }
        }
        assertThat(lifted).isBetween(20, 199);
    }

    @Test
    void wideArgumentsThroughAPointerAreWarnedOf() throws IOException {
        String source = """
                typedef float wide __attribute__((vector_size(32)));
                static void keep(wide *place, wide value) { *place = value; }
                void (*volatile pointer)(wide *, wide) = keep;
                int main(void) { return 0; }
                """;

        assertThat(Lifting.of(Binaries.analyse(Binaries.build("wide.c", source, "gcc -O2 -mavx")))
                        .warnings())
                .singleElement()
                .asString()
                .contains("256-bit");
    }

    @Test
    void aMissingCompilerSaysWhatToInstall() {
        assertThatThrownBy(() -> Clang.find(Binaries.newFolder().toString()))
                .hasMessageContaining("apt-get install clang-16");
    }
}
