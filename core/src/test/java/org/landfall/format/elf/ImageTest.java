package org.landfall.format.elf;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.image.Image;
import org.landfall.image.Relocation;
import org.landfall.image.Symbol;
import org.landfall.testing.Binaries;
import org.landfall.testing.Images;
import org.landfall.testing.Tools;

/** The reader against binutils, for both word sizes and both byte orders. */
class ImageTest {
    private static final Pattern SYMBOL = Pattern.compile(
            "(?m)^ *\\d+: (\\w+) +\\S+ (?:FUNC|OBJECT|IFUNC) +\\w+ +\\w+ +\\d+ ([^@\\s]+)(?:@@?(\\S+))?");
    private static final Pattern RELOCATED = Pattern.compile("(?m)^([0-9a-f]{8,16})(?: +[0-9a-f]+ +R_(?!\\w+NONE)|$)");

    private static Image load(Path path) throws IOException {
        Image image = Images.load(path);
        assertThat(image.warnings().entries()).isEmpty();
        return image;
    }

    private static List<MatchResult> readelf(Pattern pattern, String option, Path file) {
        return pattern.matcher(Tools.output("readelf", "-W", option, file))
                .results()
                .toList();
    }

    @ParameterizedTest
    @ValueSource(strings = {"g++", "i686-linux-gnu-g++", "powerpc-linux-gnu-g++", "aarch64-linux-gnu-g++"})
    void symbolsVersionsAndRelocationsOfTheCxxLibrary(String compiler) throws IOException {
        Path library = Path.of(
                Tools.output(compiler, "-print-file-name=libstdc++.so.6").strip());
        Image image = load(library);

        Set<String> expected = readelf(SYMBOL, "--dyn-syms", library).stream()
                .map(row -> Long.parseLong(row.group(1), 16) + " " + row.group(2) + " " + row.group(3))
                .collect(Collectors.toCollection(TreeSet::new));
        Set<String> found = image.symbols().all().stream()
                .filter(symbol -> symbol.exported() && symbol.kind() != Symbol.Kind.UNTYPED)
                .map(symbol -> symbol.address() + " " + symbol.name() + " " + symbol.version())
                .collect(Collectors.toCollection(TreeSet::new));
        assertThat(expected).hasSizeGreaterThan(5000).isEqualTo(found);
        assertThat(relocated(image)).isEqualTo(relocatedByReadelf(library));
        assertThat(image.imports().symbols())
                .filteredOn(symbol -> symbol.name().equals("malloc"))
                .extracting(Symbol::library)
                .containsExactly("libc.so.6");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "g++",
                "g++ -Wl,-z,pack-relative-relocs",
                "g++ -Wl,--hash-style=sysv",
                "clang++-16 -fuse-ld=lld -Wl,-z,rel",
                "i686-linux-gnu-g++",
                "i686-linux-gnu-g++ -Wl,-z,pack-relative-relocs",
                "powerpc-linux-gnu-g++",
                "aarch64-linux-gnu-g++"
            })
    void memoryAfterRelocation(String compiler) throws IOException {
        Path library = Binaries.fixture("reading/library.cc", compiler + " -shared -fPIC");
        Map<String, Long> symbols = Binaries.symbols(library);
        Image image = load(Binaries.stripped(library));
        long pointers = symbols.get("pointers");
        int word = image.wordSize();

        assertThat(relocated(image)).isEqualTo(relocatedByReadelf(library));
        assertThat(image.importAt(image.pointerAt(pointers).orElseThrow()).name())
                .isEqualTo("imported_data");
        assertThat(image.pointerAt(pointers + word)).hasValue(symbols.get("exported_data"));
        assertThat(image.pointerAt(pointers + 5L * word)).hasValue(ending(symbols, "local_data") + 12);
        assertThat(image.valueAt(symbols.get("exported_data"), 4)).hasValue(3);
        assertThat(image.initialisers()).contains(ending(symbols, "at_load"));
        assertThat(image.finalisers()).contains(ending(symbols, "at_unload"));
        assertThat(image.header().library()).isTrue();
    }

    @Test
    void aCopiedObjectIsItsImportAndHasNoKnownContent() throws IOException {
        Path program = Binaries.build("copy.cc", "int main() { throw 1; }", "g++ -no-pie -fno-pie");
        long copy = Long.parseLong(
                readelf(Pattern.compile("(?m)^(\\w+) +\\w+ R_X86_64_COPY.*_ZTIi"), "-r", program)
                        .get(0)
                        .group(1),
                16);
        Image image = load(program);
        assertThat(image.importAt(copy + 8).name()).isEqualTo("_ZTIi");
        assertThat(image.pointerAt(copy + 8)).isEmpty();
    }

    /** Compilers mangle the names of static variables in different ways. */
    private static long ending(Map<String, Long> symbols, String name) {
        return symbols.entrySet().stream()
                .filter(symbol -> symbol.getKey().matches("(_ZL\\d+)?" + name + "v?"))
                .findFirst()
                .orElseThrow()
                .getValue();
    }

    private static Set<Long> relocated(Image image) {
        return image.relocations().all().stream()
                .map(Relocation::address)
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private static Set<Long> relocatedByReadelf(Path file) {
        return readelf(RELOCATED, "-r", file).stream()
                .map(row -> Long.parseLong(row.group(1), 16))
                .collect(Collectors.toCollection(TreeSet::new));
    }
}
