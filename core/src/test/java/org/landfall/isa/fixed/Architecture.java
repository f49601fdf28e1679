package org.landfall.isa.fixed;

import java.io.IOException;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.landfall.ir.Decoder;
import org.landfall.ir.InstructionSet;
import org.landfall.isa.arm64.Arm64;
import org.landfall.isa.ppc.PowerPc;
import org.landfall.testing.Images;
import org.landfall.testing.Tools;

/** What the tests need to know about an architecture and its cross tools. */
@SuppressWarnings("ImmutableEnumChecker") // An instruction set is immutable.
enum Architecture {
    POWERPC("powerpc-linux-gnu", PowerPc.systemV(), ByteOrder.BIG_ENDIAN, "qemu-ppc -cpu 7400"),
    AARCH64(
            "aarch64-linux-gnu",
            Arm64.standard(),
            ByteOrder.LITTLE_ENDIAN,
            "qemu-aarch64 -cpu max,pauth=off,sve128=on,sme=off");

    /** One instruction as objdump lists it, without comments and symbols. */
    record Line(long address, int word, String text) {
        String mnemonic() {
            return text.split(" ", 2)[0];
        }
    }

    private static final Map<Path, List<Line>> LISTINGS = new ConcurrentHashMap<>();

    final String triple;
    final InstructionSet instructionSet;
    final ByteOrder order;
    private final String emulator;

    Architecture(String triple, InstructionSet instructionSet, ByteOrder order, String emulator) {
        this.triple = triple;
        this.instructionSet = instructionSet;
        this.order = order;
        this.emulator = emulator;
    }

    List<String> emulator() {
        return List.of(emulator.split(" "));
    }

    Path library(String name) {
        return Path.of(Tools.output(triple + "-g++", "-print-file-name=" + name).trim());
    }

    Decoder decoder(Path binary) throws IOException {
        return instructionSet.newDecoder(Images.load(binary).memory());
    }

    List<Line> listing(Path binary) {
        return LISTINGS.computeIfAbsent(
                binary,
                key -> Tools.output(triple + "-objdump", "-d", binary)
                        .lines()
                        .filter(line -> line.contains(":\t"))
                        .map(Architecture::parse)
                        .toList());
    }

    private static Line parse(String line) {
        String[] columns = line.split("\t", 3);
        long address = Long.parseLong(columns[0].replace(':', ' ').trim(), 16);
        int word = Integer.parseUnsignedInt(columns[1].replace(" ", ""), 16);
        String text = before(before(columns[2], "//"), ";").replace('\t', ' ').trim();
        while (text.contains("  ")) {
            text = text.replace("  ", " ");
        }
        if (text.contains(" <")) {
            text = before(text, " <");
            int start = Math.max(text.lastIndexOf(' '), text.lastIndexOf(',')) + 1;
            text = text.substring(0, start) + "0x" + text.substring(start);
        }
        return new Line(address, word, text);
    }

    private static String before(String text, String mark) {
        return text.contains(mark) ? text.substring(0, text.indexOf(mark)) : text;
    }
}
