package org.landfall.demangle;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Damaged names get a bounded answer, never an exception. */
class MutationTest {
    private static final int MUTANTS = 60_000;
    private static final String ALPHABET = "_0123456789ABCDEFGIJKLMNOPRSTUVWXZacdefgilmnoprstvwxz.$@ \0\u00e9\ud800";

    private final Random random = new Random(1);

    @Test
    void damagedLibrarySymbols() {
        damage(Tools.symbols(Tools.gccLibrary("libstdc++.so.6")));
    }

    @Test
    void damagedRareProductions() {
        damage(Samples.all());
    }

    @Test
    void everyTruncation() {
        for (String name : Samples.all()) {
            for (int length = 0; length < name.length(); length++) {
                assertAnswers(name.substring(0, length));
            }
        }
    }

    private void damage(List<String> names) {
        for (int i = 0; i < MUTANTS; i++) {
            String mutant = pick(names);
            for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
                mutant = mutate(mutant, pick(names));
            }
            assertAnswers(mutant);
        }
    }

    private String pick(List<String> names) {
        return names.get(random.nextInt(names.size()));
    }

    private String mutate(String name, String donor) {
        int start = random.nextInt(name.length() + 1);
        int end = Math.min(name.length(), start + random.nextInt(3));
        String replacement =
                switch (random.nextInt(4)) {
                    case 0 -> "";
                    case 1 -> slice(donor);
                    case 2 -> slice(name).repeat(1 + random.nextInt(40));
                    default -> String.valueOf(ALPHABET.charAt(random.nextInt(ALPHABET.length())));
                };
        return name.substring(0, start) + replacement + name.substring(end);
    }

    private String slice(String name) {
        int start = random.nextInt(name.length() + 1);
        return name.substring(start, Math.min(name.length(), start + random.nextInt(12)));
    }

    private static void assertAnswers(String name) {
        int longest;
        try {
            longest = Math.max(
                    Demangler.demangle(name).length(),
                    Demangler.withoutParameters(name).length());
            longest = Math.max(longest, Demangler.demangleType(name).length());
        } catch (RuntimeException | StackOverflowError e) {
            throw new AssertionError("no answer for " + name, e);
        }
        assertThat(longest).as(name).isLessThanOrEqualTo(Budget.MAX_OUTPUT);
    }
}
