package org.landfall;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.nio.file.Path;
import java.util.concurrent.CancellationException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.landfall.testing.Binaries;

class CancellationTest {
    private final Path program = Binaries.build("thrower.cc", "int main() { throw 1; }", "g++ -O2");

    @AfterEach
    void clearTheInterrupt() {
        assertThat(Thread.interrupted()).isTrue();
    }

    @Test
    void anInterruptStopsAnAnalysis() {
        Options options = Options.defaults().withoutDebugInfo().withProgress(stage -> {
            if (stage.equals("following exceptions")) {
                Thread.currentThread().interrupt();
            }
        });
        assertThatThrownBy(() -> Landfall.analyse(program, options)).isInstanceOf(CancellationException.class);
    }

    @Test
    void anInterruptStopsAnAudit() {
        Analysis analysis = Binaries.analyse(program);
        Thread.currentThread().interrupt();
        assertThatThrownBy(() -> Audit.of(analysis)).isInstanceOf(CancellationException.class);
    }
}
