package org.landfall.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.Analysis;
import org.landfall.Landfall;
import org.landfall.Options;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;
import org.landfall.testing.UnwindTrace;

/** Libraries are found and bound as the real loader does it, and exceptions cross between the files. */
@Tag("system")
class LibrariesTest {
    private static final Options FOLLOW = Options.defaults().withoutDebugInfo().withLibraries();
    private static final String CLIENT = "void f(void); int main(void) { f(); }";

    private static Path client() {
        Path library = Scenarios.build("g++ -O2 -shared -fPIC library.cc");
        return Scenarios.build("g++ -O2 client.cc " + library);
    }

    /** A library whose function {@code f} prints the path that it was built as. */
    private static Path library(Path file, String options) {
        String source = "#include <stdio.h>\nvoid f(void) { puts(\"" + file + "\"); }";
        Scenarios.buildAs(
                file, "gcc -shared -fPIC -Wl,-soname,libf.so " + Binaries.write("f.c", source) + " " + options);
        return file;
    }

    private static Path program(Path file, String options) {
        Scenarios.buildAs(file, "gcc " + Binaries.write("main.c", CLIENT) + " " + options);
        return file;
    }

    private static Path folder() throws IOException {
        return Binaries.newFolder().toRealPath();
    }

    @Test
    void aThrowLandsInAnotherFileWithItsType() throws IOException {
        Analysis analysis = Landfall.analyse(client(), FOLLOW);
        assertThat(analysis.warnings()).isEmpty();
        for (String scenario : List.of("Derived", "Visited")) {
            Scenarios.Outcome actual = Scenarios.run(client(), scenario);
            assertThat(actual.pads()).hasSize(2);
            assertThat(Scenarios.predicted(Scenarios.flows(analysis, scenario), client()))
                    .isEqualTo(actual);
        }
        assertThat(Scenarios.flows(analysis, "Unused")).isEmpty();
        assertThat(analysis.externalThrowSites())
                .filteredOn(site -> site.importName().orElseThrow().startsWith("_ZN5store"))
                .map(site -> site.function().name())
                .containsExactlyInAnyOrder("in_open", "in_visit");
    }

    @ParameterizedTest
    @ValueSource(strings = {"g++", "clang++-16 -stdlib=libc++"})
    void theCxxLibraryIsAnalysed(String compiler) throws IOException {
        String source = """
                #include <locale>
                int main() { try { std::locale("no such locale"); } catch (std::runtime_error&) {} }
                """;
        Path binary = Binaries.build("locale.cc", source, compiler + " -O1");
        Analysis analysis = Landfall.analyse(binary, FOLLOW);
        var observed = UnwindTrace.observed(binary);
        var predicted = UnwindTrace.predicted(analysis, observed.keySet());
        assertThat(observed).isNotEmpty();
        assertThat(predicted).containsAllEntriesOf(observed);
        assertThat(predicted.keySet()).noneMatch(origin -> origin.type().equals("*"));
    }

    @Test
    void aMissingLibraryIsAWarningAndItsImportsStayUnknown() throws IOException {
        Path library = folder().resolve("libstore.so");
        Scenarios.buildAs(library, "g++ -O2 -shared -fPIC -Wl,-soname,libstore.so library.cc");
        Path binary = Scenarios.build("g++ -O2 client.cc " + library);
        assertThat(Tools.run(Map.of(), binary, "Derived").err()).contains("libstore.so");
        Analysis analysis = Landfall.analyse(binary, FOLLOW.withSysroot(folder()));
        assertThat(analysis.warnings()).anyMatch(warning -> warning.contains("libstore.so was not found"));
        assertThat(Scenarios.predicted(Scenarios.flows(Scenarios.calls(analysis, binary), "*"), binary)
                        .pads())
                .contains("catch in_open", "catch in_close");
    }

    @ParameterizedTest
    @ValueSource(strings = {"--enable-new-dtags", "--disable-new-dtags"})
    void runPathsAndTheEnvironmentRankAsInTheLoader(String kind) throws IOException {
        Path root = folder();
        Path near = library(root.resolve("lib/libf.so"), "");
        Path other = library(root.resolve("other/libf.so"), "");
        Scenarios.buildAs(
                root.resolve("foreign/libf.so"), "i686-linux-gnu-gcc -shared " + Binaries.write("f.c", "int f;"));
        Path real = program(
                root.resolve("bin/main"), near + " -Wl," + kind + ",-rpath,$ORIGIN/../foreign:${ORIGIN}/../lib");
        Path binary = Files.createSymbolicLink(folder().resolve("link"), real);

        assertThat(Landfall.analyse(binary, FOLLOW).libraries())
                .containsExactly(Path.of(Tools.output(binary).strip()));
        String chosen = Tools.run(
                        Map.of("LD_LIBRARY_PATH", root.resolve("other").toString()), binary)
                .out();
        assertThat(Landfall.analyse(binary, FOLLOW.withLibraryDirectory(other.getParent()))
                        .libraries())
                .containsExactly(Path.of(chosen.strip()));
    }

    @ParameterizedTest
    @ValueSource(strings = {"--enable-new-dtags", "--disable-new-dtags"})
    void onlyAnOldRunPathServesIndirectNeeds(String kind) throws IOException {
        Path root = folder();
        Path inner = library(root.resolve("libf.so"), "");
        Path outer = root.resolve("libg.so");
        Scenarios.buildAs(
                outer,
                "gcc -shared -fPIC -Wl,-soname,libg.so " + Binaries.write("g.c", "void f(void); void g(void) { f(); }")
                        + " " + inner);
        Path binary = program(root.resolve("main"), "-Df=g " + outer + " -Wl," + kind + ",-rpath," + root);
        boolean runs = Tools.run(Map.of(), binary).status() == 0;
        Analysis analysis = Landfall.analyse(binary, FOLLOW);
        assertThat(analysis.libraries().contains(inner)).isEqualTo(runs);
        assertThat(analysis.warnings().isEmpty()).isEqualTo(runs);
    }

    @Test
    void aSysrootHasItsOwnConfigurationAndLinks() throws IOException {
        Path root = folder();
        Path real = library(root.resolve("store/libf.so.1"), "");
        Files.createDirectories(root.resolve("etc/ld.so.conf.d"));
        Files.writeString(
                root.resolve("etc/ld.so.conf"), "# all\ninclude ld.so.conf.d/*.conf\ninclude /etc/ld.so.conf\n");
        Files.writeString(root.resolve("etc/ld.so.conf.d/a.conf"), "/loop\n/opt/lib # ours\n");
        Files.createSymbolicLink(root.resolve("loop"), Path.of("/loop"));
        Files.createDirectories(root.resolve("vendor/lib"));
        Files.createSymbolicLink(root.resolve("opt"), Path.of("../../vendor"));
        Files.createSymbolicLink(root.resolve("vendor/lib/libf.so"), Path.of("/store/libf.so.1"));
        Path outside = library(folder().resolve("libf.so"), "");
        Path binary = program(folder().resolve("main"), real + " -Wl,-rpath," + outside.getParent());
        assertThat(Landfall.analyse(binary, FOLLOW.withSysroot(root)).libraries())
                .containsExactly(real);
    }

    @Test
    void aDamagedLibraryCostsOnlyItself() throws IOException {
        Path library = library(folder().resolve("libf.so"), "");
        Path binary = program(library.resolveSibling("main"), library + " -Wl,-rpath,$ORIGIN");
        Files.writeString(library, "INPUT(libf.so.1)");
        assertThat(Landfall.analyse(binary, FOLLOW).warnings())
                .singleElement()
                .asString()
                .contains("not an ELF file");
    }

    /** The program is linked against a library with no versions, the old one, or both; it runs with both. */
    @ParameterizedTest
    @ValueSource(strings = {"", "OLD { f; };", "OLD {}; NEW { f; } OLD;"})
    void symbolVersionsBindAsInTheLoader(String linkedVersions) throws IOException {
        Path library = folder().resolve("libf.so");
        library(
                library,
                linkedVersions.isEmpty() ? "" : "-Wl,--version-script," + Binaries.write("map", linkedVersions));
        Path binary = program(library.resolveSibling("main"), library + " -Wl,-rpath,$ORIGIN");
        Path both = Binaries.write("both.cpp", """
                extern "C" __attribute__((symver("f@OLD"))) void old() { throw 1; }
                extern "C" __attribute__((symver("f@@NEW"))) void current() { throw 1L; }
                """);
        Scenarios.buildAs(
                library,
                "g++ -shared -fPIC " + both + " -Wl,--version-script," + Binaries.write("map", "OLD {}; NEW {} OLD;"));

        // An empty root leaves out the C++ library, which has no part in this.
        Analysis analysis = Landfall.analyse(binary, FOLLOW.withSysroot(folder()));
        assertThat(analysis.functionsNamed("main").get(0).thrownTypes()).hasSize(1);
        String type =
                analysis.functionsNamed("main").get(0).thrownTypes().get(0).name();
        assertThat(Tools.run(Map.of(), binary).err()).contains("throwing an instance of '" + type + "'");
    }
}
