package org.landfall.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.Landfall;
import org.landfall.Options;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;
import org.landfall.testing.UnwindTrace;

/** An import is the runtime's only if it binds there, and the runtime calls what a program installs in it. */
@Tag("system")
class ImportBindingTest {
    private static final String MAIN =
            "\nint main(int count, char**) { try { work(count); } catch (int) { return 0; } return 1; }\n";

    /**
     * Builds {@code source} as the library {@code name} in {@code folder}, and returns the options that link with it.
     */
    private static String library(Path folder, String name, String source, String options) {
        List<String> words = List.of(("g++ -O2 -shared -fPIC -Wl,-soname," + name + " " + options)
                .strip()
                .split(" "));
        Tools.output(words, Binaries.write("library.cc", source), "-o", folder.resolve(name));
        return folder.resolve(name) + " -Wl,-rpath," + folder;
    }

    private static void assertCovers(Path program, Options options) throws IOException {
        var observed = UnwindTrace.observed(program);

        assertThat(observed.values()).anyMatch(fate -> !fate.landings().isEmpty());
        assertThat(UnwindTrace.missed(observed, Landfall.analyse(program, options.withoutDebugInfo())))
                .isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"err", "errx", "error"})
    void aFunctionWithANameOfGlibcMayReturn(String name) throws IOException {
        String declaration = "extern \"C\" void " + name + "(int status)";
        String linking = library(Binaries.newFolder(), "liblog.so", declaration + " {}", "");
        String source = declaration + ";\n[[gnu::noipa]] void work(int count) { " + name + "(1); throw count; }" + MAIN;

        assertCovers(Binaries.build("main.cc", source, "g++ -O2 -s " + linking), Options.defaults());
    }

    @ParameterizedTest
    @ValueSource(strings = {"libutil.so", "libutil.so.1", "librt.so", "libresolv.so.7"})
    void aLibraryWithANameOfGlibcIsAnalysed(String name) throws IOException {
        String linking = library(Binaries.newFolder(), name, "extern \"C\" void work(int count) { throw count; }", "");
        Path program = Binaries.build("main.cc", "extern \"C\" void work(int);" + MAIN, "g++ -O2 -s " + linking);

        assertCovers(program, Options.defaults().withLibraries());
    }

    @ParameterizedTest
    @ValueSource(strings = {"--filter", "--auxiliary"})
    void aFilterTakesItsSymbolsFromAnotherLibrary(String kind) throws IOException {
        Path folder = Binaries.newFolder();
        library(folder, "libreal.so", "void work(int count) { throw count; }", "");
        String linking =
                library(folder, "libfront.so", "void work(int) {}", "-Wl," + kind + ",libreal.so,-rpath," + folder);
        Path program = Binaries.build("main.cc", "void work(int);" + MAIN, "g++ -O2 -s " + linking);

        assertCovers(program, Options.defaults().withLibraries());
    }

    @Test
    void aStandardTemplateWithAnotherLibrarysTypeMayThrowAnything() throws IOException {
        String shared = """
                #include <string>
                template <class T> struct Limited {
                  using value_type = T;
                  T* allocate(std::size_t) { throw 7; }
                  void deallocate(T*, std::size_t) {}
                  bool operator==(const Limited&) const { return true; }
                  bool operator!=(const Limited&) const { return false; }
                };
                #define TEXT std::basic_string<char, std::char_traits<char>, Limited<char>>
                """;
        String linking = library(Binaries.newFolder(), "libtext.so", shared + "template class TEXT;", "");
        String source =
                shared + "extern template class TEXT;\nvoid work(int) { TEXT text; text.reserve(1000); }" + MAIN;

        assertCovers(Binaries.build("main.cc", source, "g++ -O2 -s " + linking), Options.defaults());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "error_print_progname = [] { throw 7; }; error(0, 0, \"stop\");",
                "register_printf_specifier('W', [](auto...) -> int { throw 7; }, [](auto...) { return 0; }); printf(\"%W\", count);",
                "error_one_per_line = 1; for (int status : {0, 1}) report(status, 0, \"file\", 7, \"odd\"); throw 7;",
                "fputs(\"text\", fopencookie(0, \"w\", {0, [](auto...) -> ssize_t { throw 7; }, 0, 0})); fflush(0);"
            })
    void theCLibraryCallsItsHooks(String statements) throws IOException {
        String source = """
                #include <error.h>
                #include <printf.h>
                #include <stdio.h>
                #include <initializer_list>
                extern "C" void report(int, int, const char*, unsigned, const char*, ...) asm("error_at_line");
                [[gnu::noipa]] void work(int count) {
                """ + statements + "}" + MAIN;

        assertCovers(Binaries.build("hooks.cc", source, "g++ -O2 -s -w -D_FORTIFY_SOURCE=2"), Options.defaults());
    }
}
