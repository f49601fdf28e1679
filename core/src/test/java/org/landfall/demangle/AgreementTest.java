package org.landfall.demangle;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Every expected text here comes from {@code c++filt}. */
@Tag("system")
class AgreementTest {
    private static final int DIFFERENCES_SHOWN = 10;

    @ParameterizedTest
    @ValueSource(strings = {"libstdc++.so.6", "libstdc++.a"})
    void standardLibrary(String library) {
        List<String> symbols = Tools.symbols(Tools.gccLibrary(library));
        assertThat(symbols).hasSizeGreaterThan(5_000);
        assertSymbolsAgree(symbols);
    }

    @Test
    void llvm() {
        List<String> symbols = Tools.symbols("/usr/lib/x86_64-linux-gnu/libLLVM-16.so.1");
        assertThat(symbols).hasSizeGreaterThan(30_000);
        assertSymbolsAgree(symbols);
    }

    @ParameterizedTest
    @ValueSource(strings = {"g++", "clang++-16"})
    void compiledSource(String compiler, @TempDir Path directory) {
        List<String> symbols = Fixture.symbols(compiler, directory);
        assertThat(symbols).hasSizeGreaterThan(100);
        assertSymbolsAgree(symbols);
    }

    @Test
    void rareProductions() {
        List<String> symbols = new ArrayList<>(Samples.SYMBOLS);
        symbols.addAll(Samples.expressionSymbols());
        assertThat(Tools.cxxfilt(symbols)).doesNotContainAnyElementsOf(symbols);
        assertSymbolsAgree(symbols);
    }

    @Test
    void types() {
        List<String> types = new ArrayList<>(Samples.TYPES);
        for (String symbol : Tools.symbols(Tools.gccLibrary("libstdc++.so.6"))) {
            if (symbol.startsWith("_ZTS")) {
                types.add(symbol.substring("_ZTS".length()));
            }
        }
        assertAgreement(types, Demangler::demangleType, "-t");
    }

    @Test
    void plainAndMalformedNames() {
        List<String> names = List.of(
                "",
                "main",
                "i",
                "_Z",
                "_ZN1A",
                "_Z9f",
                "_Z1fS_",
                "_Z1fT_",
                "_Z1fvE",
                "_Z1fv.",
                "_ZC1v",
                "PK",
                "3fooi",
                "_Z99999999999f",
                "_GLOBAL_OFFSET_TABLE_",
                "_GLOBAL__sub_I_main");
        assertSymbolsAgree(names);
        assertAgreement(names, Demangler::demangleType, "-t");
    }

    private static void assertSymbolsAgree(List<String> symbols) {
        assertAgreement(symbols, Demangler::demangle);
        assertAgreement(symbols, Demangler::withoutParameters, "-p");
    }

    /** Demangles in parallel, so that state shared between calls would show as a difference. */
    private static void assertAgreement(List<String> names, UnaryOperator<String> demangler, String... options) {
        List<String> expected = Tools.cxxfilt(names, options);
        List<String> actual = names.parallelStream().map(demangler).toList();
        List<String> differences = new ArrayList<>();
        for (int i = 0; i < names.size() && differences.size() < DIFFERENCES_SHOWN; i++) {
            if (!actual.get(i).equals(expected.get(i))) {
                differences.add(names.get(i) + "\n  c++filt: " + expected.get(i) + "\n  actual:  " + actual.get(i));
            }
        }
        assertThat(differences).isEmpty();
    }
}
