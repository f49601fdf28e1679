package org.landfall.unwind.dwarf;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.landfall.image.Image;
import org.landfall.support.ByteReader;
import org.landfall.testing.Binaries;
import org.landfall.testing.Images;
import org.landfall.testing.Tools;
import org.landfall.testing.UnwindTrace;
import org.landfall.testing.UnwindTrace.Fate;
import org.landfall.testing.UnwindTrace.Origin;
import org.landfall.unwind.itanium.PointerEncoding;

class CallFramesTest {
    private static final Pattern FRAME = Pattern.compile(" FDE cie=\\w+ pc=(\\w+)\\.\\.(\\w+)");
    private static final Pattern ROW = Pattern.compile("^([0-9a-f]{8,16}) +(\\w+?)([+-]\\d+|) (.*)");
    private static final Pattern SAVED = Pattern.compile("c([+-]\\d+)");

    /** The C library has hand-written frames that use nearly every instruction. */
    @ParameterizedTest
    @CsvSource({
        "gcc, rsp, 7",
        "i686-linux-gnu-gcc, esp, 4",
        "powerpc-linux-gnu-gcc, r1, 1",
        "aarch64-linux-gnu-gcc, sp, 31"
    })
    void everyRowOfTheCLibraryAgreesWithReadelf(String compiler, String stackName, int stackNumber) throws IOException {
        Path library =
                Path.of(Tools.output(compiler, "-print-file-name=libc.so.6").strip());
        Image image = Images.load(library);
        Map<Long, CallFrame> frames = new HashMap<>();
        CallFrames.read(image, new CallFrames.Stack(stackNumber, 0))
                .forEach(each -> frames.put(each.range().start(), each));
        CallFrame frame = null;
        int rows = 0;
        for (String line : Tools.output("readelf", "--debug-dump=no-follow-links,frames-interp", library)
                .lines()
                .toList()) {
            Matcher header = FRAME.matcher(line);
            Matcher row = ROW.matcher(line);
            if (header.find()) {
                frame = frames.get(Long.parseLong(header.group(1), 16));
                assertThat(frame.range().end()).isEqualTo(Long.parseLong(header.group(2), 16));
            } else if (line.contains("CIE") || line.contains("ZERO")) {
                frame = null;
            } else if (frame != null && row.matches()) {
                assertRow(rowAt(frame, Long.parseLong(row.group(1), 16)), row, stackName, stackNumber);
                rows++;
            }
        }
        assertThat(rows).isGreaterThan(10_000);
        assertThat(image.warnings().entries()).isEmpty();
    }

    private static void assertRow(FrameRow actual, Matcher expected, String stackName, int stackNumber) {
        String line = expected.group();
        assertThat(actual.cfaRegister() == stackNumber)
                .as(line)
                .isEqualTo(expected.group(2).equals(stackName));
        if (expected.group(2).equals("exp")) {
            assertThat(actual.cfaRegister()).as(line).isEqualTo(FrameRow.EXPRESSION);
        } else {
            assertThat(actual.cfaOffset()).as(line).isEqualTo(Long.parseLong(expected.group(3)));
        }
        List<Long> saved = SAVED.matcher(expected.group(4))
                .results()
                .map(each -> Long.valueOf(each.group(1)))
                .sorted()
                .toList();
        assertThat(actual.registers().values().stream()
                        .filter(rule -> rule.kind() == FrameRow.Kind.AT_OFFSET)
                        .map(FrameRow.Rule::operand)
                        .sorted()
                        .toList())
                .as(line)
                .isEqualTo(saved);
    }

    /** The field is at 0x1001, in a function at 0x5000. */
    @ParameterizedTest
    @CsvSource({
        "0x00, 0807060504030201, 0x102030405060708",
        "0x01, e58e26, 624485",
        "0x02, feff, 0xfffe",
        "0x03, feffffff, 0xfffffffe",
        "0x04, 0100000001000000, 0x100000001",
        "0x19, 7f, 0x1000",
        "0x1a, feff, 0xfff",
        "0x1b, f0ffffff, 0xff1",
        "0x1c, 1000000000000000, 0x1011",
        "0x1b, 00000000, 0",
        "0x41, 10, 0x5010",
        "0x50, ffffffffffffff3412000000000000, 0x1234"
    })
    void pointerEncodings(String code, String bytes, String expected) throws IOException {
        ByteBuffer buffer = ByteBuffer.wrap(HexFormat.of().parseHex(bytes)).order(ByteOrder.LITTLE_ENDIAN);
        ByteReader in = new ByteReader(buffer, 8, 0, buffer.limit(), 0x1001);
        Image image = Images.load(Binaries.fixture("reading/encodings.s", "g++"));
        assertThat(new PointerEncoding(Integer.decode(code)).pointer(in, image, 0x5000))
                .isEqualTo(Long.decode(expected));
        assertThat(in.hasMore()).isFalse();
    }

    @Test
    void rareFormsOfExceptionTableMeanWhatTheyDoToTheRuntime() {
        Path program = Binaries.stripped(Binaries.fixture("reading/encodings.s", "g++"));
        Map<Origin, Fate> observed = UnwindTrace.observed(program);
        assertThat(observed.values()).singleElement().satisfies(effect -> {
            assertThat(effect.landings()).hasSize(2);
            assertThat(effect.uncaught()).isTrue();
        });
        assertThat(UnwindTrace.predicted(Binaries.analyse(program), observed.keySet()))
                .isEqualTo(observed);
    }

    private static FrameRow rowAt(CallFrame frame, long address) {
        return frame.rows().stream()
                .filter(row -> row.address() <= address)
                .reduce((earlier, later) -> later)
                .orElseThrow();
    }
}
