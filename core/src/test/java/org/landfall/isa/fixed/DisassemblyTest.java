package org.landfall.isa.fixed;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.landfall.ir.Decoded;
import org.landfall.ir.Decoder;
import org.landfall.ir.FlowKind;

/** Compares text, flow and target with the cross objdump on whole libraries. */
@Tag("system")
class DisassemblyTest {
    private static final String TEST = "(lt|le|eq|ge|gt|ne|so|ns|dnz|dz)";

    @Test
    void powerPcAgreesWithObjdump() throws IOException {
        compare(Architecture.POWERPC);
    }

    @Test
    void aarch64AgreesWithObjdump() throws IOException {
        compare(Architecture.AARCH64);
    }

    private static void compare(Architecture architecture) throws IOException {
        Map<String, String> differences = new TreeMap<>();
        Map<String, String> flows = new HashMap<>();
        int count = 0;
        for (String name : List.of("libc.so.6", "libstdc++.so.6")) {
            Path library = architecture.library(name);
            Decoder decoder = architecture.decoder(library);
            for (Architecture.Line line : architecture.listing(library)) {
                Decoded instruction = decoder.decode(line.address());
                String flow = flows.computeIfAbsent(
                        line.mnemonic(),
                        mnemonic ->
                                architecture == Architecture.POWERPC ? powerPcFlow(mnemonic) : aarch64Flow(mnemonic));
                if (!decoder.format().equals(line.text()) || !hasFlow(instruction, flow, line.text())) {
                    differences.put(line.mnemonic(), line + " is " + decoder.format() + ", " + instruction.flow);
                }
                count++;
            }
        }
        System.out.println(architecture + ": " + count + " instructions compared with objdump");
        assertThat(count).isGreaterThan(400_000);
        assertThat(String.join("\n", differences.values())).isEmpty();
    }

    private static boolean hasFlow(Decoded instruction, String expected, String text) {
        boolean direct = instruction.flow == FlowKind.JUMP
                || instruction.flow == FlowKind.BRANCH
                || instruction.flow == FlowKind.CALL;
        if (direct && !text.endsWith("0x" + Long.toHexString(instruction.target))) {
            return false;
        } else if (expected.equals("CALL") && instruction.partialAddress) {
            return instruction.flow
                    == (text.endsWith("0x" + Long.toHexString(instruction.next())) ? FlowKind.NEXT : FlowKind.JUMP);
        } else if (text.startsWith("ret x")) {
            return instruction.flow == FlowKind.INDIRECT_JUMP;
        }
        return expected.equals(instruction.conditional ? instruction.flow + "?" : instruction.flow.name());
    }

    /** A question mark stands for a conditional transfer. */
    private static String powerPcFlow(String hinted) {
        String mnemonic = hinted.replaceAll("[+-]$", "");
        String plain = mnemonic.replaceFirst("^b" + TEST, "b");
        String mark = plain.equals(mnemonic) ? "" : "?";
        return switch (plain) {
            case "b" -> mark.isEmpty() ? "JUMP" : "BRANCH";
            case "bl", "bcl" -> "CALL" + mark;
            case "blr" -> "RETURN" + mark;
            case "bctr" -> "INDIRECT_JUMP" + mark;
            case "bctrl", "blrl" -> "INDIRECT_CALL" + mark;
            case "sc" -> "SYSTEM_CALL";
            case "trap", "tweq" -> "TRAP";
            case ".long" -> "INVALID";
            default -> "NEXT";
        };
    }

    private static String aarch64Flow(String mnemonic) {
        return switch (mnemonic) {
            case "b" -> "JUMP";
            case "bl" -> "CALL";
            case "cbz", "cbnz", "tbz", "tbnz" -> "BRANCH";
            case "ret", "retaa" -> "RETURN";
            case "br" -> "INDIRECT_JUMP";
            case "blr" -> "INDIRECT_CALL";
            case "svc" -> "SYSTEM_CALL";
            case "brk", "udf" -> "TRAP";
            default -> mnemonic.startsWith("b.") ? "BRANCH" : "NEXT";
        };
    }
}
