package org.landfall.dwarf;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.Analysis;
import org.landfall.CallGraph;
import org.landfall.Function;
import org.landfall.Landfall;
import org.landfall.Options;
import org.landfall.SourceLocation;
import org.landfall.format.elf.ElfFile;
import org.landfall.format.elf.Section;
import org.landfall.support.BadFileException;
import org.landfall.support.Hex;
import org.landfall.support.Warnings;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;

class DwarfTest {
    private static final String SOURCE = """
            int puts(const char *);
            int (*volatile print)(const char *) = puts;
            static inline __attribute__((always_inline)) int inner(const char *text, int count) {
              int sum = 0;
              for (int index = 0; index < count; index++) sum += print(text + index);
              return sum;
            }
            static inline __attribute__((always_inline)) int outer(char **texts, int count) {
              return count > 3 ? inner(texts[1], count) : inner(texts[0], count + 2) + 1;
            }
            int main(int count, char **texts) {
              return outer(texts, count) * puts("end");
            }
            """;

    private static Path build(String command) {
        return Binaries.build("inlined.c", SOURCE, command);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "gcc -O2 -gdwarf-2",
                "gcc -O2 -gdwarf-5 -gdwarf64",
                "clang-16 -O2 -g",
                "powerpc-linux-gnu-gcc -O2 -gdwarf-4"
            })
    void entriesAgreeWithLlvm(String command) throws BadFileException {
        assertThat(DwarfDump.ours(build(command)))
                .anyMatch(fact -> fact.startsWith("range"))
                .isEqualTo(DwarfDump.llvm(build(command)));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"gcc -O2 -gdwarf-2", "gcc -O2 -g -gz -flto", "gcc -O2 -gdwarf-4 -gsplit-dwarf", "clang-16 -O2 -g"
            })
    void linesAndInlinedFramesAgreeWithLlvm(String command) throws IOException {
        Path binary = build(command);
        List<Long> addresses = addressesOfMain(binary);
        List<String> expected = Tools.output(
                        "llvm-symbolizer",
                        "--functions=none",
                        "--obj",
                        binary,
                        addresses.stream().map(Hex::of).toList())
                .lines()
                .filter(line -> !line.isEmpty())
                .toList();

        assertThat(linesOfMain(binary, Options.defaults()))
                .hasSizeGreaterThan(addresses.size())
                .isEqualTo(expected);
    }

    private static List<Long> addressesOfMain(Path binary) {
        return Binaries.analyse(binary).functionsNamed("main").get(0).blocks().stream()
                .flatMap(block -> block.instructions().stream())
                .map(instruction -> instruction.address())
                .toList();
    }

    private static List<String> linesOfMain(Path binary, Options options) throws IOException {
        Analysis analysis = Landfall.analyse(binary, options);
        Function main = analysis.functionsNamed("main").get(0);
        List<String> lines = new ArrayList<>();
        for (long address : addressesOfMain(binary)) {
            for (SourceLocation frame :
                    main.sourceAt(address).map(SourceLocation::frames).orElse(List.of())) {
                lines.add(frame + ":" + frame.column());
            }
        }
        assertThat(analysis.warnings()).isEmpty();
        return lines;
    }

    @ParameterizedTest
    @ValueSource(strings = {"zlib", "zlib-gnu", "zstd"})
    void aCompressedDetachedFileGivesTheSameLines(String method) throws IOException {
        Path binary = build("clang-16 -O2 -g");
        Path debugFile = Binaries.newFolder().resolve("debug");
        Tools.output("objcopy", "--only-keep-debug", "--compress-debug-sections=" + method, binary, debugFile);

        assertThat(linesOfMain(Binaries.stripped(binary), Options.defaults().withDebugFile(debugFile)))
                .isNotEmpty()
                .isEqualTo(linesOfMain(binary, Options.defaults()));
        assertThat(linesOfMain(binary, Options.defaults().withoutDebugInfo())).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"-gdwarf-4", "-gdwarf-5"})
    void aPackageStandsInForSplitFiles(String version) throws IOException {
        Path folder = Binaries.newFolder();
        Path binary = folder.resolve("binary");
        Path object = folder.resolve("unit.o");
        Tools.output("clang-16", "-O2", version, "-gsplit-dwarf", "-c", Binaries.write("unit.c", SOURCE), "-o", object);
        Tools.output("clang-16", object, "-o", binary);
        List<String> expected = linesOfMain(binary, Options.defaults());
        Tools.output("llvm-dwp", folder.resolve("unit.dwo"), "-o", folder.resolve("package"));
        Files.delete(folder.resolve("unit.dwo"));

        assertThat(Landfall.analyse(binary, Options.defaults()).warnings())
                .singleElement()
                .asString()
                .contains("unit.dwo");
        Files.move(folder.resolve("package"), folder.resolve("binary.dwp"));
        assertThat(linesOfMain(binary, Options.defaults())).isEqualTo(expected);
    }

    @Test
    void symbolsComeFromAnEmbeddedFile() throws IOException {
        Path binary = build("clang-16 -O2 -g");
        Path symbols = Binaries.newFolder().resolve("symbols");
        Path stripped = Binaries.stripped(binary);
        Tools.output("objcopy", "--only-keep-debug", binary, symbols);
        Tools.output("xz", symbols);
        Tools.output("objcopy", "--add-section", ".gnu_debugdata=" + symbols + ".xz", stripped);

        assertThat(Landfall.analyse(stripped, Options.defaults()).functionsNamed("frame_dummy"))
                .hasSize(1);
        assertThat(Binaries.analyse(stripped).functionsNamed("frame_dummy")).isEmpty();
    }

    @Test
    void damageIsAWarningAndLeavesTheUntypedAnswer() throws IOException, BadFileException {
        Path binary = Binaries.fixture("calls/types.c", "gcc -g -O0");
        List<Section> sections = ElfFile.open(binary, new Warnings()).sections().stream()
                .filter(section -> section.name().startsWith(".debug"))
                .toList();
        Random random = new Random(5);
        int rejected = 0;
        for (int round = 0; round < 40; round++) {
            byte[] bytes = Files.readAllBytes(binary);
            for (int hit = 0; hit < 3; hit++) {
                Section section = sections.get(random.nextInt(sections.size()));
                bytes[(int) section.offset() + random.nextInt((int) section.size())] = (byte) random.nextInt();
            }
            Analysis analysis =
                    Landfall.analyse(Files.write(Binaries.newFolder().resolve("damaged"), bytes), Options.defaults());
            analysis.functions().forEach(function -> function.sourceAt(function.entry()));
            assertThat(analysis.warnings()).noneMatch(warning -> warning.contains("internal error"));
            if (analysis.warnings().stream().anyMatch(warning -> warning.contains("cannot be used for types"))) {
                assertThat(CallGraph.of(analysis).figures().typedCalls()).isZero();
                rejected++;
            }
        }
        assertThat(rejected).isPositive();
    }
}
