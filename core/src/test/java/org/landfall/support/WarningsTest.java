package org.landfall.support;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class WarningsTest {
    private static List<String> flood(int seed) {
        List<String> messages = new ArrayList<>(List.of("the symbol table is damaged"));
        for (int address = 0; address < 5000; address++) {
            messages.add("the call frame at " + Hex.of(address / 2) + " is damaged");
        }
        Collections.shuffle(messages, new Random(seed));
        Warnings warnings = new Warnings();
        messages.forEach(message -> warnings.add(Warnings.Kind.DAMAGE, message));
        return warnings.entries().stream().map(Warnings.Entry::message).toList();
    }

    @Test
    void aFloodOfOneKindHidesNoOther() {
        assertThat(flood(1))
                .hasSize(Warnings.MAX_ALIKE + 2)
                .endsWith(
                        "further warnings that start with 'the call frame at' are left out",
                        "the symbol table is damaged");
    }

    @Test
    void whatIsKeptDoesNotDependOnTheOrder() {
        assertThat(flood(1)).isEqualTo(flood(2));
    }
}
