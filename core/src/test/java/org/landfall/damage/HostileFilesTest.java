package org.landfall.damage;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.Analysis;
import org.landfall.InputException;
import org.landfall.Landfall;
import org.landfall.Options;
import org.landfall.Summary.Count;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;
import org.landfall.testing.Tools.Result;

/** Files built to go past each limit. Believing any of them takes gigabytes; one small process analyses them all. */
@Tag("system")
class HostileFilesTest {
    private static final String HEAP = "-Xmx128m";
    private static final int CPU_SECONDS = 60;
    private static final List<String> ASSEMBLED = List.of(
            "cyclic_bases",
            "cyclic_pointers",
            "overlapping_bases",
            "overlapping_type_names",
            "cyclic_actions",
            "shared_chain",
            "shared_specification",
            "shared_lsda",
            "many_rules",
            "idle_rules",
            "overlapping_frames",
            "long_common_entry",
            "long_abbreviation",
            "overlapping_abbreviations");

    private static List<String> answers = List.of();

    /** Prints each file's warnings, or why it was refused, after its name. */
    static final class Capped {
        public static void main(String[] files) throws IOException {
            for (String file : files) {
                String name = Path.of(file).getFileName() + ": ";
                try {
                    Analysis analysis = Landfall.analyse(Path.of(file), Options.defaults());
                    System.out.println(name + "throws " + analysis.summary().get(Count.THROWS));
                    analysis.warnings().forEach(warning -> System.out.println(name + warning));
                    Exercise.frames(Files.readAllBytes(Path.of(file)))
                            .forEach(warning -> System.out.println(name + warning));
                    Exercise.dwarf(Files.readAllBytes(Path.of(file)))
                            .forEach(warning -> System.out.println(name + warning));
                } catch (InputException refused) {
                    System.out.println(name + "refused " + refused.getMessage());
                }
            }
        }
    }

    @BeforeAll
    static void analyseAll() throws IOException {
        List<Path> files = new ArrayList<>();
        for (String name : ASSEMBLED) {
            files.add(Files.copy(assemble(name), Binaries.newFolder().resolve(name)));
        }
        Path sound = assemble("sound");
        files.add(new Forgery(sound).withSegments(60_000).write("many_segments"));
        files.add(new Forgery(sound).withSegments(1000).write("overlapping_segments"));
        files.add(new Forgery(sound).withSectionCount(1L << 40).write("many_sections"));
        files.add(new Forgery(sound).withOverlappingSectionNames(20_000).write("overlapping_section_names"));
        files.add(new Forgery(sound).withOverlappingSymbolNames(20_000).write("overlapping_symbol_names"));
        files.add(new Forgery(sound).withOverlappingRelocationTables(10_000).write("overlapping_relocations"));
        files.add(withCompressionBomb(sound));
        files.add(sparse(new Forgery(sound).write("too_large"), 1L << 31));

        Result result = Tools.run(
                Map.of(), "prlimit", "--cpu=" + CPU_SECONDS, Jvm.command(HEAP), Capped.class.getName(), files);
        assertThat(result.err()).isEmpty();
        assertThat(result.status()).isZero();
        answers = result.out().lines().toList();
    }

    @Test
    void theSearchForGosTableEndsWithTheSegment() throws IOException {
        Path forged = new Forgery(assemble("sound")).withInterlockedSegments().write("interlocked_segments");
        assertThat(Binaries.analyse(forged).hasFailedPass()).isFalse();
    }

    @Test
    void tracingPassesOverAPointerThatCannotBeRead() throws IOException {
        Path sound = Binaries.build("empty.c", "int main(void) {}", "gcc -pie");
        Path forged = new Forgery(sound).withClashingRelocations().write("clashing_relocations");
        assertThat(Binaries.analyse(forged).warnings()).noneMatch(warning -> warning.contains("internal error"));
    }

    private static Path assemble(String name) {
        return Binaries.fixture("damage/hostile.s", "g++ -no-pie -Wl,--no-eh-frame-hdr -Wa,--defsym," + name + "=1");
    }

    /** 200 MB of zeros, in a few kilobytes. */
    private static Path withCompressionBomb(Path sound) throws IOException {
        Path folder = Binaries.newFolder();
        Path large = folder.resolve("large");
        Path bomb = folder.resolve("compression_bomb");
        Tools.output(
                "objcopy",
                "--add-section",
                ".debug_info=" + sparse(folder.resolve("zeros"), 200_000_000),
                sound,
                large);
        Tools.output("objcopy", "--compress-debug-sections=zstd", large, bomb);
        Files.delete(large);
        return bomb;
    }

    private static Path sparse(Path path, long size) throws IOException {
        try (RandomAccessFile file = new RandomAccessFile(path.toFile(), "rw")) {
            file.setLength(size);
        }
        return path;
    }

    private static List<String> answersFor(String name) {
        return answers.stream()
                .filter(line -> line.startsWith(name + ": "))
                .map(line -> line.substring(name.length() + 2))
                .toList();
    }

    @ParameterizedTest
    @CsvSource({
        "many_segments, more than the limit of 1024",
        "overlapping_segments, more than twice over",
        "too_large, larger than the limit of 2 GiB"
    })
    void aFilePastALimitIsRefused(String name, String cause) {
        assertThat(answersFor(name))
                .singleElement()
                .asString()
                .startsWith("refused")
                .contains(cause);
    }

    @ParameterizedTest
    @CsvSource({
        "overlapping_bases, its bases overlap those of other classes",
        "overlapping_type_names, its names are far longer than the file",
        "cyclic_actions, an action chain does not end",
        "shared_chain, it describes far more than its size allows",
        "shared_specification, it describes far more than its size allows",
        "shared_lsda, it describes far more than its size allows",
        "many_rules, its table is far larger than its program",
        "idle_rules, more than 4096 rules for one address",
        "overlapping_frames, overlaps the next",
        "long_common_entry, its common entry is longer than 1024 bytes",
        "long_abbreviation, more than 256 attributes",
        "overlapping_abbreviations, its abbreviation tables overlap",
        "compression_bomb, unpacks to more than 64 times the file",
        "many_sections, it counts more sections than the file can hold",
        "overlapping_section_names, its names are far longer than the file",
        "overlapping_symbol_names, its names are far longer than the file",
        "overlapping_relocations, more relocations than it has words"
    })
    void aTablePastALimitCostsAFewWarnings(String name, String warning) {
        assertThat(answersFor(name))
                .anyMatch(line -> line.contains(warning))
                .noneMatch(line -> line.startsWith("refused") || line.contains("internal error"))
                .hasSizeLessThan(500);
    }

    @ParameterizedTest
    @ValueSource(strings = {"cyclic_actions", "shared_chain", "many_rules", "overlapping_frames"})
    void theSoundFunctionsKeepTheirThrow(String name) {
        assertThat(answersFor(name)).contains("throws 1");
    }

    @ParameterizedTest
    @ValueSource(strings = {"cyclic_bases", "cyclic_pointers"})
    void aCycleOfTypesEnds(String name) {
        assertThat(answersFor(name)).containsExactly("throws 1");
    }
}
