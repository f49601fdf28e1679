package org.landfall.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.exceptions.ExceptionFlow;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.Frame;
import org.landfall.image.Symbol;
import org.landfall.rtti.Type;
import org.landfall.testing.Images;
import org.landfall.testing.Tools;

/** Holds {@code functions.txt} to what the installed libraries export, declare and do. */
@Tag("system")
class CatalogueTest {
    private static final String HOST = "/usr/lib/x86_64-linux-gnu/";

    private static Set<String> exportsOf(String library) {
        return Tools.output("llvm-nm", "-D", "--defined-only", library)
                .lines()
                .map(line -> line.split("[ @]", -1))
                .filter(fields -> "TWi".contains(fields[1]))
                .map(fields -> fields[2])
                .collect(Collectors.toCollection(TreeSet::new));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "/usr/lib/x86_64-linux-gnu | -O0",
                "/usr/lib/x86_64-linux-gnu | -O2 -D_FORTIFY_SOURCE=3 -D_FILE_OFFSET_BITS=64",
                "/usr/i686-linux-gnu/lib | --target=i686-linux-gnu -O2 -D_FORTIFY_SOURCE=2 -D_FILE_OFFSET_BITS=64 -D_TIME_BITS=64",
                "/usr/powerpc-linux-gnu/lib | --target=powerpc-linux-gnu -O2 -D_FORTIFY_SOURCE=2 -mlong-double-64",
                "/usr/aarch64-linux-gnu/lib | --target=aarch64-linux-gnu -O2 -D_FORTIFY_SOURCE=2"
            })
    void everyExportOfGlibcThatCanUnwindOrEndIsListed(String folder, String options) {
        Set<String> exports = exportsOf(folder + "/libc.so.6");
        List<HeaderDeclarations.Declaration> declared = HeaderDeclarations.under(options).stream()
                .filter(each -> exports.contains(each.symbol()))
                .toList();

        assertThat(declared).hasSizeGreaterThan(1300);
        // An inline definition may follow a declaration, and need not repeat its promises.
        Set<String> seen = new HashSet<>();
        assertThat(declared.stream().filter(each -> seen.add(each.symbol()) && !isDescribed(each)))
                .isEmpty();
    }

    /** glibc declares a function without nothrow if it is a cancellation point or calls back. */
    private static boolean isDescribed(HeaderDeclarations.Declaration declared) {
        FunctionModel model = Catalogue.matching(declared.symbol());
        if (model == null) {
            return declared.isNothrow()
                    && !declared.isNoreturn()
                    && declared.callbacks().isEmpty();
        }
        boolean takesAny = model.has(Trait.HOOKS_FORMATS)
                || model.callbacks().stream().anyMatch(each -> each.argument() == Callback.ANY);
        List<Integer> taken = model.callbacks().stream().map(Callback::argument).toList();
        return (takesAny || taken.containsAll(declared.callbacks())) && !(declared.isNoreturn() && model.returns());
    }

    @Test
    void aVariantBehavesAsItsOrigin() {
        Set<String> exports = exportsOf("/usr/i686-linux-gnu/lib/libc.so.6");
        Map<String, String> origins = Map.of(
                "__nanosleep64",
                "nanosleep",
                "__fgetws_unlocked_chk",
                "fgetws",
                "__open64_2",
                "open",
                "preadv64v2",
                "preadv2",
                "__isoc99_fscanf",
                "fscanf",
                "readdir64_r",
                "readdir_r",
                "__nftw64_time64",
                "nftw",
                "__snprintf_chk",
                "snprintf");

        assertThat(exports).containsAll(origins.keySet());
        origins.forEach(
                (variant, origin) -> assertThat(Catalogue.matching(variant)).isEqualTo(Catalogue.required(origin)));
    }

    /** The library's own code is the judge: no type that surely leaves one of its exports may be missing. */
    @ParameterizedTest
    @ValueSource(strings = {"libstdc++.so.6", "libc++.so.1", "libc++abi.so.1"})
    void noListedFunctionOfTheCxxLibraryThrowsAnythingElse(String library) throws IOException {
        ExceptionFlow flow = Images.flowOf(Path.of(HOST + library));
        LoadedModule module = flow.modules().get(0);
        Map<String, List<String>> unlisted = new TreeMap<>();
        int compared = 0;
        for (Symbol symbol : module.image().symbols().all()) {
            FunctionModel model = symbol.exported() ? Catalogue.matching(symbol.name()) : null;
            Frame frame = flow.frameAt(module, symbol.address());
            if (model != null
                    && frame != null
                    && model.role() == Role.NONE
                    && model.returns()
                    && !model.thrown().contains(FunctionModel.ANY_TYPE)) {
                compared++;
                TypeSet leaving = flow.certain().summaries().leaving(frame).without(flow.types().unknown);
                flow.types().list(leaving).stream()
                        .map(Type::name)
                        .filter(type -> !allows(model, type) && !isImpossible(symbol.name(), model, type))
                        .forEach(type -> unlisted.computeIfAbsent(symbol.name(), key -> new ArrayList<>())
                                .add(type));
            }
        }
        assertThat(compared).isGreaterThan(50);
        assertThat(unlisted).isEmpty();
    }

    /** Paths that the code has and that no run takes. */
    private static boolean isImpossible(String name, FunctionModel model, String type) {
        boolean buildsMessage =
                !model.thrown().isEmpty() && type.matches("St(11logic_error|12length_error|9bad_alloc)");
        boolean reentersStatic = type.endsWith("recursive_init_errorE");
        boolean lacksClassicLocale = name.matches(".*(ios_base4InitC|codecvt.*D\\dEv).*");
        boolean isAborting = name.startsWith("__cxa_") && type.contains("__forced_unwind");
        return buildsMessage || reentersStatic || lacksClassicLocale || isAborting;
    }

    private static boolean allows(FunctionModel model, String type) {
        return model.thrown().contains(type) || (type.contains("__forced_unwind") && model.has(Trait.CANCELLABLE));
    }
}
