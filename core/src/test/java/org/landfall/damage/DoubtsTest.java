package org.landfall.damage;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.landfall.Analysis;
import org.landfall.Flow;
import org.landfall.Function;
import org.landfall.Summary;
import org.landfall.ThrowSite;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;
import org.landfall.testing.UnwindTrace;

/** Damage marks the functions and flows that it touches, and no others. */
class DoubtsTest {
    private static final String SOURCE = """
            volatile int count;
            struct Guard { ~Guard() { count = 1; } };
            extern "C" [[gnu::noipa]] void thrower() { throw 7; }
            extern "C" [[gnu::noipa]] void middle() { Guard guard; thrower(); }
            extern "C" [[gnu::noipa]] void apart() { throw 7L; }
            int main() { try { count ? apart() : middle(); } catch (...) {} }
            """;
    private static final Path PROGRAM = Binaries.build("doubts.cc", SOURCE, "g++ -O1");

    /** The file offset and the length of the call frame of {@code middle}, as readelf lists it. */
    private static int[] frameOfMiddle() {
        String pattern = "(\\w{8}) (\\w+) \\w+ FDE cie=\\w+ pc=0*%x\\."
                .formatted(Binaries.symbols(PROGRAM).get("middle"));
        Matcher frame = Pattern.compile(pattern).matcher(Tools.output("readelf", "-wf", PROGRAM));
        assertThat(frame.find()).isTrue();
        return new int[] {
            offsetOf(".eh_frame") + Integer.parseInt(frame.group(1), 16), Integer.parseInt(frame.group(2), 16)
        };
    }

    private static int offsetOf(String section) {
        Matcher row = Pattern.compile(Pattern.quote(section) + " +\\w+ +\\w+ (\\w+)")
                .matcher(Tools.output("readelf", "-SW", PROGRAM));
        assertThat(row.find()).isTrue();
        return Integer.parseInt(row.group(1), 16);
    }

    private static Analysis withByte(int offset, int value) throws IOException {
        byte[] bytes = Files.readAllBytes(PROGRAM);
        bytes[offset] = (byte) value;
        return Binaries.analyse(Files.write(Binaries.newFolder().resolve("damaged"), bytes));
    }

    private static void assertOnlyMiddleIsInDoubt(Analysis analysis, String doubt) {
        assertThat(analysis.functions())
                .filteredOn(Function::isUnresolved)
                .singleElement()
                .matches(function -> function.name().equals("middle"))
                .extracting(Function::doubts)
                .isEqualTo(List.of(doubt));
        assertThat(analysis.throwSites())
                .filteredOn(site -> site.flows().stream().anyMatch(Flow::dependsOnUnresolved))
                .map(site -> site.function().name())
                .containsExactly("thrower");
        assertThat(analysis.summary().get(Summary.Count.UNRESOLVED_FUNCTIONS)).isEqualTo(1);
        assertThat(analysis.summary().get(Summary.Count.UNRESOLVED_THROWS)).isEqualTo(1);
    }

    @Test
    void aSoundFileHasNoDoubts() {
        assertThat(Binaries.analyse(PROGRAM).functions()).noneMatch(Function::isUnresolved);
    }

    @Test
    void anUnknownInstructionAtTheEndOfACallFrame() throws IOException {
        int[] frame = frameOfMiddle();

        assertOnlyMiddleIsInDoubt(withByte(frame[0] + Integer.BYTES + frame[1] - 1, 0x3e), "damaged-call-frame");
    }

    @Test
    void aCallFrameThatAnEmptyOneHidesFromTheIndex() {
        String empty = "asm(\".text; .cfi_startproc; .cfi_endproc\");\n";
        String source = SOURCE.replace(
                "extern \"C\" [[gnu::noipa]] void middle", empty + "extern \"C\" [[gnu::noipa]] void middle");
        Path program = Binaries.build(
                "hidden.cc", source, "g++ -O1 -fno-toplevel-reorder -B/usr/lib/llvm-16/bin -fuse-ld=lld");
        assertThat(Tools.run(Map.of(), program).err()).contains("terminate called");

        Analysis analysis = Binaries.analyse(program);
        assertThat(analysis.warnings()).singleElement().asString().contains("index leaves out");
        assertOnlyMiddleIsInDoubt(analysis, "damaged-call-frame");
    }

    @Test
    void aCallFrameWithoutACommonEntry() throws IOException {
        assertOnlyMiddleIsInDoubt(withByte(frameOfMiddle()[0] + Integer.BYTES + 2, 0x7f), "damaged-call-frame");
    }

    @Test
    void anExceptionTableWithAnUnknownEncoding() throws IOException {
        assertOnlyMiddleIsInDoubt(withByte(offsetOf(".gcc_except_table") + 2, 0x0e), "damaged-exception-table");
    }

    @Test
    void aRelocationOfAMissingSymbolTouchesEveryFunction() throws IOException {
        Analysis analysis = withByte(offsetOf(".rela.plt") + 14, 0x7f);

        assertThat(analysis.functions()).allMatch(function -> function.doubts().contains("damaged-loader-table"));
    }

    @Test
    void aThrowWithoutCallersIsInDoubtIfACallIsUnresolved() {
        String source = """
                volatile long distance;
                [[gnu::noipa]] void first() {}
                [[gnu::used]] static void second() { throw 7; }
                int main() { try { ((void (*)()) ((char*) first + distance))(); } catch (int) {} }
                """;

        assertThat(Binaries.analyse(Binaries.build("computed.cc", source, "g++ -O1"))
                        .throwSites())
                .flatMap(ThrowSite::flows)
                .singleElement()
                .matches(Flow::dependsOnUnresolved);
    }

    @Test
    void anEmptyRowHidesNoOther() {
        String assembly = Tools.output("cat", Binaries.build("doubts.cc", SOURCE, "g++ -O1 -S"));
        // Three empty rows go before the first of each table, at the same address.
        String padded = assembly.replaceAll(
                "(\\.LLSDACSB\\d+:\\n)(\\s+\\.uleb128 \\S+\\n)", "$1" + "$2.byte 0, 0, 0\n".repeat(3) + "$2");
        Path program = Binaries.build("padded.s", padded, "g++");

        var observed = UnwindTrace.observed(program);

        assertThat(padded).isNotEqualTo(assembly);
        assertThat(UnwindTrace.predicted(Binaries.analyse(program), observed.keySet()))
                .isNotEmpty()
                .isEqualTo(observed);
    }
}
