package org.landfall;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.testing.Binaries;
import org.landfall.testing.FunctionOracle;
import org.landfall.testing.GoPrograms;
import org.landfall.testing.Stripping;

/** The functions of stripped binaries, against the symbols that they had. */
@Tag("system")
class FunctionDiscoveryTest {
    private static final String SHAPES = "functions/shapes.c";
    private static final String PADS = "functions/pads.cc";

    static Stream<String> cCommands() {
        return matrix("gcc", "clang-16");
    }

    static Stream<String> cxxCommands() {
        return matrix("g++", "clang++-16");
    }

    private static Stream<String> matrix(String... compilers) {
        return Stream.of(compilers)
                .flatMap(
                        compiler -> Stream.of("-O0", "-O1", "-O2", "-O3", "-Os").map(level -> compiler + " " + level))
                .flatMap(command -> Stream.of(command, command + " -fno-pie -no-pie"));
    }

    @ParameterizedTest
    @MethodSource("cCommands")
    @ValueSource(
            strings = {
                "gcc -O2 -fno-asynchronous-unwind-tables",
                "gcc -O2 -fcf-protection=full -Wl,-z,ibtplt",
                "gcc -O2 -fno-omit-frame-pointer",
                "gcc -O2 -fuse-ld=gold",
                "gcc -O2 -fuse-ld=mold",
                "gcc -O2 -fno-pie -no-pie -Wl,-z,noseparate-code",
                "gcc -O2 -shared -fPIC -fvisibility=hidden",
                "clang-16 -O2 -fuse-ld=lld -fno-asynchronous-unwind-tables"
            })
    void findsTheFunctionsOfC(String command) {
        assertThat(errors(Binaries.fixture(SHAPES, command), Stripping.values()))
                .isEmpty();
    }

    @ParameterizedTest
    @MethodSource("cxxCommands")
    void findsTheFunctionsOfCxx(String command) {
        assertThat(errors(Binaries.fixture(PADS, command), Stripping.values())).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"-O0", "-O1", "-O2", "-O3", "-Os", "-O2 -fuse-ld=lld", "-O2 -fno-pie -no-pie"})
    void joinsBasicBlockSections(String options) {
        for (Path binary : List.of(
                Binaries.fixture(SHAPES, "clang-16 -fbasic-block-sections=all " + options),
                Binaries.fixture(PADS, "clang++-16 -fbasic-block-sections=all " + options))) {
            // lld indexes the frame of an empty section in place of the one that follows it.
            assertThat(errors(binary, Stripping.SYMBOLS, Stripping.SECTION_HEADERS))
                    .allMatch(error -> options.contains("lld") && error.contains("index leaves out"));
            assertThat(strayParts(binary, Stripping.SYMBOLS)).isEmpty();
        }
    }

    @Test
    void joinsPartsThatClangSplitsOffByProfile() {
        Path counts = Binaries.write("counts.txt", Binaries.resource("fixtures/functions/shapes.samples"));
        Path binary = Binaries.fixture(
                SHAPES,
                "clang-16 -O2 -g -fsplit-machine-functions -fprofile-sample-accurate -fprofile-sample-use=" + counts);
        assertThat(Binaries.symbols(binary)).containsKeys("cold_with_frame.cold", "cold_without_frame.cold");
        assertThat(errors(binary, Stripping.values())).isEmpty();
        assertThat(strayParts(binary, Stripping.SYMBOLS)).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"gcc -O2", "gcc -O3", "gcc -O2 -fno-pie -no-pie", "gcc -O2 -fuse-ld=mold"})
    void joinsColdPartsOfC(String command) {
        Path binary = Binaries.fixture(SHAPES, command);
        assertThat(Binaries.symbols(binary))
                .containsKeys("cold_with_frame.cold", "cold_without_frame.cold", "cold_case.cold");
        for (Stripping level : Stripping.values()) {
            assertThat(strayParts(binary, level)).as("without %s", level).isEmpty();
        }
    }

    @Test
    void joinsColdPartsThatOnlyPadsReach() {
        Path binary = Binaries.fixture(PADS, "g++ -O2");
        assertThat(Binaries.symbols(binary)).containsKeys("cleans_up.cold", "catches.cold");
        assertThat(strayParts(binary, Stripping.SYMBOLS)).isEmpty();
    }

    @Test
    void correctsHandWrittenFrames() {
        Path binary = Binaries.fixture("functions/frames.s", "gcc");
        assertThat(errors(binary, Stripping.SYMBOLS, Stripping.SECTION_HEADERS)).isEmpty();
    }

    @Test
    void tellsFunctionsFromTheColdCodeThatIsWrittenBetweenThem() {
        Path binary = Binaries.fixture("functions/profiled.s", "gcc -no-pie");
        assertThat(errors(binary, Stripping.SYMBOLS)).isEmpty();
    }

    @Test
    void tellsForwardingFunctionsFromStubsWithoutSections() {
        Path binary = Binaries.fixture(SHAPES, "gcc -O2 -fno-plt");
        assertThat(errors(binary, Stripping.CALL_FRAMES, Stripping.SECTION_HEADERS))
                .isEmpty();
    }

    /** Such a file has no index of its call frames, so that without section headers they must be searched for. */
    @Test
    void findsTheFunctionsOfAStaticExecutable() {
        Path binary = Binaries.fixture(SHAPES, "gcc -O2 -static");
        assertThat(errors(binary, Stripping.SYMBOLS, Stripping.SECTION_HEADERS)).isEmpty();
    }

    /** In a position-independent file, the offset of a slot is also an address within the program headers. */
    @Test
    void takesNoVirtualCallForAJumpTable() {
        StringBuilder source = new StringBuilder("struct object { void (*slots[64])(void); };\n");
        for (int slot = 0; slot < 64; slot++) {
            source.append("void slot%d(struct object **it) { (*it)->slots[%d](); }\n".formatted(slot, slot));
        }
        Path binary = Binaries.build("slots.c", source.toString(), "gcc -O2 -shared -fPIC -fvisibility=hidden");
        assertThat(errors(binary, Stripping.CALL_FRAMES)).isEmpty();
    }

    @Test
    void ignoresTheDefaultEntryPointOfALibrary() {
        Path binary = Binaries.fixture(SHAPES, "gcc -O2 -shared -fPIC -Wl,--defsym=start=ADDR(.text),-e,start");
        assertThat(errors(binary, Stripping.SYMBOLS, Stripping.SECTION_HEADERS)).isEmpty();
    }

    @Test
    void findsTheFunctionsOfFortran() {
        Path binary = Binaries.fixture("functions/sums.f90", "gfortran -O2");
        assertThat(errors(binary, Stripping.values())).isEmpty();
    }

    @Test
    void findsTheFunctionsOfRust() {
        Path binary = Binaries.fixture("functions/words.rs", "rustc -O");
        assertThat(errors(binary, Stripping.SYMBOLS)).isEmpty();
    }

    @Test
    void findsEveryFunctionOfGoInItsOwnTable() {
        Path binary = GoPrograms.fixture("functions/words.go", "go build");
        FunctionOracle oracle = new FunctionOracle(binary, binary);
        for (Stripping level : List.of(Stripping.SYMBOLS, Stripping.SECTION_HEADERS)) {
            Analysis analysis = Binaries.analyse(level.apply(binary));
            FunctionOracle.Score score = oracle.score(analysis);
            assertThat(analysis.warnings()).isEmpty();
            assertThat(score.missed()).isEmpty();
            // Go calls into the middle of its unrolled loops, which no symbol marks.
            assertThat(score.invented()).allMatch(entry -> entry.contains("runtime.duff"));
            long main = Binaries.symbols(binary).get("main.main");
            assertThat(analysis.functionAt(main).orElseThrow().evidence()).contains("function-table");
        }
    }

    private static List<String> errors(Path binary, Stripping... levels) {
        FunctionOracle oracle = new FunctionOracle(binary, binary);
        List<String> errors = new ArrayList<>();
        for (Stripping level : levels) {
            Analysis analysis = Binaries.analyse(level.apply(binary));
            FunctionOracle.Score score = oracle.score(analysis);
            assertThat(score.functions()).isGreaterThan(5);
            score.invented().forEach(entry -> errors.add(level + " false " + entry));
            score.missed().forEach(entry -> errors.add(level + " missed " + entry));
            errors.addAll(analysis.warnings());
        }
        return errors;
    }

    /** The symbols such as {@code f.cold} that are not within the parts of the function they are named after. */
    private static List<String> strayParts(Path binary, Stripping level) {
        Analysis analysis = Binaries.analyse(level.apply(binary));
        Map<String, Long> symbols = Binaries.symbols(binary);
        List<String> stray = new ArrayList<>();
        symbols.forEach((name, address) -> {
            String owner = name.replaceFirst("\\.(cold|eh|__part\\.\\d+)$", "");
            if (!owner.equals(name)
                    && !holds(analysis.functionAt(symbols.get(owner)).orElseThrow(), address)) {
                stray.add(name);
            }
        });
        return stray;
    }

    /** An empty part stands at the end of the one before it. */
    private static boolean holds(Function function, long address) {
        return function.parts().stream().anyMatch(part -> part.start() <= address && address <= part.end());
    }
}
