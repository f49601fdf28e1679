package org.landfall.dwarf;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.landfall.Analysis;
import org.landfall.Block;
import org.landfall.Function;
import org.landfall.Landfall;
import org.landfall.Options;
import org.landfall.support.BadFileException;
import org.landfall.support.Hex;
import org.landfall.testing.Tools;

/** Compares the reader with other tools on a real library, or on the file that {@code -Ddwarf.file} names. */
@Tag("system")
class RealFileTest {
    private static final Path FILE =
            Path.of(System.getProperty("dwarf.file", "/usr/lib/x86_64-linux-gnu/liblsan.so.0"));

    @Test
    void entriesAgreeWithLlvm() throws BadFileException {
        List<String> ours = DwarfDump.ours(FILE);
        List<String> theirs = DwarfDump.llvm(FILE);

        for (int index = 0; index < Math.min(ours.size(), theirs.size()); index++) {
            if (!ours.get(index).equals(theirs.get(index))) {
                int from = Math.max(0, index - 5);
                assertThat(ours.subList(from, index + 1)).isEqualTo(theirs.subList(from, index + 1));
            }
        }
        assertThat(ours.size()).isGreaterThan(100_000).isEqualTo(theirs.size());
        System.out.printf("%s: %,d facts agree with llvm-dwarfdump%n", FILE, ours.size());
    }

    @Test
    void linesAgreeWithBinutils() throws IOException {
        Analysis analysis = Landfall.analyse(FILE, Options.defaults());
        List<String> addresses = new ArrayList<>();
        List<Integer> ours = new ArrayList<>();
        Random random = new Random(1);
        for (int sample = 0; sample < 5000; sample++) {
            Function function = pick(analysis.functions(), random);
            Block block = pick(function.blocks(), random);
            addresses.add(Hex.of(block.last()));
            ours.add(
                    function.sourceAt(block.last()).map(source -> source.line()).orElse(0));
        }

        List<Integer> theirs = Tools.output("addr2line", "-e", FILE, addresses)
                .lines()
                .map(RealFileTest::lineOf)
                .toList();
        assertThat(ours).anyMatch(line -> line > 0).hasSameSizeAs(theirs);
        for (int index = 0; index < ours.size(); index++) {
            assertThat(ours.get(index)).as(addresses.get(index)).isEqualTo(theirs.get(index));
        }
    }

    private static <T> T pick(List<T> items, Random random) {
        return items.get(random.nextInt(items.size()));
    }

    private static int lineOf(String answer) {
        String number = answer.substring(answer.lastIndexOf(':') + 1).split(" ", -1)[0];
        return number.equals("?") ? 0 : Integer.parseInt(number);
    }
}
