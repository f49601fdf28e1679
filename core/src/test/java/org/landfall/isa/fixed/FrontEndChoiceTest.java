package org.landfall.isa.fixed;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.landfall.testing.Binaries;

class FrontEndChoiceTest {
    private static final String SOURCE = ".globl _start\n_start: nop\n";

    @Test
    void theOtherByteOrderIsRefused() {
        Path bigEndian = Binaries.build("code.s", SOURCE, "aarch64-linux-gnu-gcc -nostdlib -static -mbig-endian");
        assertThatThrownBy(() -> Binaries.analyse(bigEndian))
                .hasMessageContaining("unsupported architecture (AArch64, big-endian)");
    }

    @Test
    void anotherWordSizeIsRefused() {
        Path x32 = Binaries.build("code.s", SOURCE, "gcc -nostdlib -static -mx32");
        assertThatThrownBy(() -> Binaries.analyse(x32))
                .hasMessageContaining("unsupported architecture (x86-64, 32-bit)");
    }
}
