package org.landfall.calls;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.Analysis;
import org.landfall.RecoveredClass;
import org.landfall.RecoveredClass.Method;
import org.landfall.RecoveredClass.MethodKind;
import org.landfall.testing.Binaries;

/** The symbols of the fixture are the truth for its stripped copy. */
class ClassesTest {
    private static final String FIXTURE = "calls/methods.cc";

    private static List<String> names(Path program, RecoveredClass owner, MethodKind kind) {
        Analysis named = Binaries.analyse(program);
        return owner.methods().stream()
                .filter(method -> method.kind() == kind)
                .map(Method::function)
                .map(function ->
                        named.functionAt(function.entry()).orElseThrow().shortName())
                .distinct()
                .toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"g++ -O1", "clang++-16 -O1", "i686-linux-gnu-g++ -O1", "aarch64-linux-gnu-g++ -O1"})
    void eachMethodIsUnderTheClassThatDefinesIt(String compiler) {
        Path program = Binaries.fixture(FIXTURE, compiler);
        Map<String, RecoveredClass> classes = Binaries.analyse(Binaries.stripped(program)).classes().stream()
                .collect(Collectors.toMap(RecoveredClass::name, each -> each));

        assertThat(classes).containsOnlyKeys("store::Source", "store::Named", "store::File", "Clock");
        RecoveredClass file = classes.get("store::File");
        assertThat(file.bases()).extracting(RecoveredClass::name).containsExactly("store::Source", "store::Named");
        assertThat(file.vtables()).hasSize(2);
        assertThat(names(program, file, MethodKind.CONSTRUCTOR)).containsExactly("store::File::File");
        assertThat(names(program, file, MethodKind.DESTRUCTOR)).contains("store::File::~File");
        assertThat(names(program, file, MethodKind.VIRTUAL)).containsExactly("store::File::read");
        assertThat(names(program, file, MethodKind.PLAIN)).containsExactly("store::File::fill");
        assertThat(names(program, classes.get("store::Source"), MethodKind.VIRTUAL))
                .containsExactly("store::Source::read", "store::Source::size");
    }

    @Test
    void withoutDescriptorsVtablesAreGroupedIntoHierarchies() {
        Path program = Binaries.fixture(FIXTURE, "g++ -O1 -fno-rtti");
        Map<String, Long> symbols = Binaries.symbols(program);
        Map<Long, RecoveredClass> byVtable = Binaries.analyse(Binaries.stripped(program)).classes().stream()
                .collect(Collectors.toMap(each -> each.vtables()[0] - 2 * Long.BYTES, each -> each));
        RecoveredClass file = byVtable.get(symbols.get("_ZTVN5store4FileE"));
        RecoveredClass source = byVtable.get(symbols.get("_ZTVN5store6SourceE"));

        assertThat(file.name()).isEqualTo("class_" + Long.toHexString(file.vtables()[0]));
        assertThat(file.bases()).containsExactly(source);
        assertThat(file.hierarchy()).isPresent().isEqualTo(source.hierarchy());
        assertThat(byVtable.get(symbols.get("_ZTV5Clock")).hierarchy()).isNotEqualTo(file.hierarchy());
        assertThat(names(program, file, MethodKind.CONSTRUCTOR)).containsExactly("store::File::File");
    }
}
