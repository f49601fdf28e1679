package org.landfall.runtime;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.Analysis;
import org.landfall.InputException;
import org.landfall.Landfall;
import org.landfall.Options;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;
import org.landfall.testing.UnwindTrace;

/** What a user declares about imports. */
class DeclarationsTest {
    private static final String TRUTH = """
            # What the store throws
            store::open: only Derived
            store::close(): nothing  // not even from callbacks
            _ZN5store4walk*: std::bad_alloc, const char *
            class Derived: Base
            class Base: nothing
            """;

    private static Path client() {
        return Scenarios.build("g++ -O2 client.cc " + Scenarios.build("g++ -O2 -shared -fPIC library.cc"));
    }

    private static Analysis analyse(String text, Charset encoding) throws IOException {
        Path file = Files.write(Binaries.newFolder().resolve("throws.txt"), text.getBytes(encoding));
        return Landfall.analyse(client(), Options.defaults().withoutDebugInfo().withDeclarations(file));
    }

    private static List<String> thrownBy(Analysis analysis, String importName) {
        return Scenarios.calls(analysis, client())
                .filter(call -> call.importName().orElse("").contains(importName))
                .flatMap(call -> call.flows().stream())
                .map(flow -> flow.type().mangled())
                .toList();
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "store::open: none | the type none; did you mean nothing?",
                "store::open: only std::runtime_eror | the type std::runtime_eror; did you mean std::runtime_error?",
                "store::open: out_of_range | the type out_of_range; did you mean std::out_of_range?",
                "store::open: const Bsae* | the type const Bsae*; did you mean Base?",
                "store::open: Unheard | the type Unheard",
                "class Base: std::exeption | the type std::exeption; did you mean std::exception?",
                "class base: nothing | the class base; did you mean Base?"
            })
    void aMistypedTypeIsReportedWithTheNearest(String line, String ending) throws IOException {
        assertThat(analyse(line, StandardCharsets.UTF_8).warnings())
                .singleElement()
                .asString()
                .contains("line 1: ")
                .endsWith(ending);
    }

    @Test
    void aDeclaredTypeLandsWhereItDoesInARun() throws IOException {
        Analysis analysis = analyse(TRUTH, StandardCharsets.UTF_8);
        var observed = UnwindTrace.observed(client(), List.of(client().toString(), "Derived"));
        assertThat(observed).isNotEmpty();
        assertThat(UnwindTrace.predicted(analysis, observed.keySet())).isEqualTo(observed);
        assertThat(thrownBy(analysis, "5close")).isEmpty();
        assertThat(thrownBy(analysis, "4walk")).contains("7Visited", "PKc", "St9bad_alloc");
        assertThat(analysis.warnings()).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void theFileMayComeFromAnyEditor(String encoding) throws IOException {
        String text = "\ufeff" + TRUTH.replace("\n", " \r\n\r\n").replace(": ", "\u00a0:\t");
        assertThat(thrownBy(analyse(text, Charset.forName(encoding)), "4open")).containsExactly("7Derived");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"store::open", "store::open:", ": int", "f: int,", "f: int; long", "f: a: b", "f: vector<int>"})
    void aWrongLineIsNamed(String line) {
        assertThatThrownBy(() -> analyse("\n" + line, StandardCharsets.UTF_8))
                .isInstanceOf(InputException.class)
                .hasMessageContaining("throws.txt: line 2: ");
    }

    @Test
    void aLineThatFitsNoImportIsAWarning() throws IOException {
        assertThat(analyse("store::opne: int", StandardCharsets.UTF_8).warnings())
                .singleElement()
                .asString()
                .endsWith("line 1: no import is called store::opne");
    }

    @Test
    void typesAreMangledAsTheCompilerDoes() {
        List<String> types = List.of(
                "int",
                "unsigned long long",
                "const char*",
                "char const *",
                "void*",
                "Plain",
                "::Plain",
                "const Plain&",
                "a::b::Inner",
                "a::b::Inner*",
                "std::exception",
                "std::nullptr_t",
                "std::pmr::memory_resource");
        String source = """
                #include <stdio.h>
                #include <typeinfo>
                namespace std::pmr { class memory_resource {}; }
                struct Plain {};
                namespace a::b { struct Inner {}; }
                int main() { %s }
                """.formatted(
                types.stream().map(type -> "puts(typeid(" + type + ").name());").collect(Collectors.joining()));
        List<String> names =
                Tools.output(Binaries.build("names.cc", source, "g++")).lines().toList();
        assertThat(types).map(TypeSpelling::mangle).isEqualTo(names);
        assertThat(names).map(name -> TypeSpelling.mangle("_ZTI" + name)).isEqualTo(names);
    }
}
