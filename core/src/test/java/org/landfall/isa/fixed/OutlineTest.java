package org.landfall.isa.fixed;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.landfall.ir.Abi;
import org.landfall.ir.Decoded.Use;
import org.landfall.ir.Decoder;
import org.landfall.ir.FlowKind;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;
import org.landfall.isa.arm64.Arm64;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;

/** What the analyses rely on beyond what objdump prints and QEMU computes. */
class OutlineTest {
    private static final long START = 0x1000000;

    private static Decoder assemble(Architecture architecture, String source) throws IOException {
        String command =
                architecture.triple + "-gcc -nostdlib -static -Wl,--build-id=none,-Ttext=0x" + Long.toHexString(START);
        return architecture.decoder(Binaries.build("code.s", ".globl _start\n_start: " + source + "\n", command));
    }

    private static Ops lower(Decoder decoder, long address) {
        Ops ops = new Ops();
        decoder.decode(address);
        decoder.lower(ops);
        return ops;
    }

    private static List<Op> operations(Decoder decoder, long address) {
        Ops ops = lower(decoder, address);
        return IntStream.range(0, ops.size()).mapToObj(ops::op).toList();
    }

    @Test
    void aarch64NamesAddresses() throws IOException {
        Decoder decoder = assemble(Architecture.AARCH64, "adr x0, 1f; ldr x1, 1f; adrp x2, 1f; 1: nop; .inst 0");
        assertThat(decoder.decode(START)).extracting("use", "reference").containsExactly(Use.FORMS, START + 12);
        assertThat(decoder.decode(START + 4)).extracting("use", "reference").containsExactly(Use.READS, START + 12);
        assertThat(decoder.decode(START + 8))
                .extracting("use", "partialAddress")
                .containsExactly(Use.NONE, true);
        assertThat(operations(decoder, START + 8)).containsExactly(Op.ADDRESS, Op.PUT);
        assertThat(decoder.decode(START + 12))
                .extracting("padding", "partialAddress")
                .containsExactly(true, false);
        assertThat(decoder.decode(START + 16)).extracting("padding", "flow").containsExactly(true, FlowKind.TRAP);
    }

    @Test
    void pointerAuthenticationChangesNothing() throws IOException {
        Decoder decoder = assemble(Architecture.AARCH64, ".arch armv8.5-a; paciasp; autia x0, x1; retaa; blraa x1, x2");
        assertThat(operations(decoder, START)).isEmpty();
        assertThat(operations(decoder, START + 4)).isEmpty();
        assertThat(decoder.decode(START + 8).flow).isEqualTo(FlowKind.RETURN);
        assertThat(lower(decoder, START + 8).registerOf(0))
                .isEqualTo(Arm64.standard().abi().linkRegister());
        assertThat(decoder.decode(START + 12).flow).isEqualTo(FlowKind.INDIRECT_CALL);
        assertThat(decoder.format()).isEqualTo("blraa x1, x2");
    }

    @Test
    void powerPcReadsTheProgramCounterWithoutCalling() throws IOException {
        Decoder decoder = assemble(Architecture.POWERPC, "bcl 20,31,1f; 1: bl 2f; 2: lis 3,1");
        for (long address = START; address < START + 12; address += 4) {
            assertThat(decoder.decode(address))
                    .extracting("flow", "partialAddress")
                    .containsExactly(FlowKind.NEXT, true);
        }
        assertThat(operations(decoder, START)).containsExactly(Op.ADDRESS, Op.PUT);
    }

    @Test
    void powerPcTransfersMayBeConditional() throws IOException {
        Decoder decoder = assemble(Architecture.POWERPC, "beqlr; bgtctr 7; bnectrl; bltl _start; blr");
        long address = START;
        for (FlowKind flow : List.of(FlowKind.RETURN, FlowKind.INDIRECT_JUMP, FlowKind.INDIRECT_CALL, FlowKind.CALL)) {
            assertThat(decoder.decode(address))
                    .extracting("flow", "conditional")
                    .containsExactly(flow, true);
            assertThat(operations(decoder, address)).contains(Op.CONDITION);
            address += 4;
        }
        assertThat(decoder.decode(address).conditional).isFalse();
    }

    @Test
    void addressesWithoutAWordAreInvalid() throws IOException {
        Decoder decoder = assemble(Architecture.POWERPC, "nop; nop");
        assertThat(decoder.decode(START + 1)).extracting("flow", "length").containsExactly(FlowKind.INVALID, 3);
        assertThat(decoder.decode(START + 8)).extracting("flow", "length").containsExactly(FlowKind.INVALID, 4);
        assertThat(operations(decoder, START + 8)).isEmpty();
        assertThat(decoder.format()).isEqualTo("(bad)");
    }

    /** The compiler's own call frames say which column holds the return address. */
    @Test
    void dwarfNumbersNameTheLinkRegister() {
        for (Architecture architecture : Architecture.values()) {
            String frames =
                    Tools.output("readelf", "--debug-dump=frames,no-follow-links", architecture.library("libm.so.6"));
            Matcher column = Pattern.compile("Return address column: (\\d+)").matcher(frames);
            Abi abi = architecture.instructionSet.abi();
            assertThat(column.find()).isTrue();
            assertThat(abi.dwarfRegister(Integer.parseInt(column.group(1)))).isEqualTo(abi.linkRegister());
            assertThat(abi.dwarfRegister(abi.dwarfStackPointer())).isEqualTo(abi.stackPointer());
        }
    }
}
