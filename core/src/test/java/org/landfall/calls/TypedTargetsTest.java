package org.landfall.calls;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.Analysis;
import org.landfall.ExceptionType;
import org.landfall.Landfall;
import org.landfall.Options;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;

@Tag("system")
class TypedTargetsTest {
    private static Analysis analyse(Path binary) throws IOException {
        Analysis analysis = Landfall.analyse(binary, Options.defaults());
        assertThat(analysis.warnings()).isEmpty();
        return analysis;
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "gcc -g -O0",
                "gcc -g -O2 -flto",
                "gcc -gdwarf-2 -O2 -no-pie -fno-pie",
                "gcc -gdwarf-4 -O2 -gsplit-dwarf",
                "clang-16 -g -O0",
                "clang-16 -g -O2",
                "i686-linux-gnu-gcc -g -O2",
                "powerpc-linux-gnu-gcc -g -O2",
                "aarch64-linux-gnu-gcc -g -O2"
            })
    void signaturesFieldsAndCastsBoundTheCallsOfC(String compiler) throws IOException {
        Analysis analysis = analyse(Binaries.fixture("calls/types.c", compiler));

        assertThat(Sites.targets(analysis, "site_field")).containsExactly("add");
        assertThat(Sites.methods(analysis, "site_field")).containsExactly("field");
        assertThat(Sites.targets(analysis, "site_stored_field")).containsExactly("multiply", "subtract");
        assertThat(Sites.targets(analysis, "site_result")).containsExactly("add");
        assertThat(Sites.targets(analysis, "site_cast")).containsExactly("drop_shape", "drop_square");
        assertThat(Sites.targets(analysis, "site_array")).containsExactly("measure");
        assertThat(Sites.targets(analysis, "site_union")).containsExactly("halve");
        assertThat(Sites.targets(analysis, "site_unloaded")).contains("measure");
        assertThat(Sites.targets(analysis, "site_void_pointer")).containsExactly("hidden_square");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "g++ -g -O0",
                "g++ -gdwarf-4 -O2 -fdebug-types-section",
                "g++ -g -O2 -fno-rtti",
                "clang++-16 -g -O2 -fdebug-types-section"
            })
    void aVirtualCallReachesTheOverridersInItsSubtree(String compiler) throws IOException {
        Analysis analysis = analyse(Binaries.fixture("calls/classes.cc", compiler));

        assertThat(Sites.methods(analysis, "site_dog")).containsExactly("class-hierarchy");
        assertThat(Sites.targets(analysis, "site_dog"))
                .contains("Dog::speak", "Puppy::speak")
                .doesNotContain("Cat::speak", "Machine::run");
        assertThat(Sites.targets(analysis, "site_animal"))
                .contains("Animal::speak", "Dog::speak", "Puppy::speak", "Cat::speak")
                .doesNotContain("Machine::run");
        assertThat(Sites.targets(analysis, "site_machine"))
                .contains("Machine::run")
                .anyMatch(name -> name.contains("thunk to Robot::run"))
                .doesNotContain("Dog::speak");
        assertThat(Sites.targets(analysis, "site_member")).contains("Animal::speak", "Cat::speak");
    }

    @ParameterizedTest
    @ValueSource(strings = {"g++ -g -O2", "g++ -g -Os", "clang++-16 -g -O2", "i686-linux-gnu-g++ -g -O2"})
    void objectsThatNoEntryLocatesAreTypedOrKeepTheirUntypedSet(String compiler) throws IOException {
        Analysis analysis = analyse(Binaries.fixture("calls/hidden_types.cc", compiler));

        for (String site : List.of("site_list", "site_map", "site_hash")) {
            assertThat(Sites.targets(analysis, site)).as(site).containsExactly("Animal::speak", "Dog::speak");
        }
        assertThat(Sites.targets(analysis, "site_tagged")).containsExactly("close_file");
        assertThat(Sites.targets(analysis, "site_temporary"))
                .contains("close_file")
                .doesNotContain("count_words");
        assertThat(Sites.targets(analysis, "site_merged")).contains("Dog::speak", "Machine::run");
        assertThat(Sites.targets(analysis, "site_vector")).contains("count_words");
        assertThat(Sites.targets(analysis, "site_union")).contains("close_file");
    }

    @ParameterizedTest
    @ValueSource(strings = {"g++ -g -O2", "clang++-16 -g -O2"})
    void aThunkThatContainsItsMethodReceivesTheBaseAndNotTheObject(String compiler) throws IOException {
        Analysis analysis = analyse(Binaries.fixture("calls/hidden_types.cc", compiler));

        assertThat(Sites.targets(analysis, "_ZThn16_N6Keeper4feedEv")).containsExactly("Animal::speak", "Dog::speak");
    }

    @Test
    void aVariableThatIsLeftWhereItWasLoadedFromTypesTheCall() throws IOException {
        Analysis analysis = analyse(Binaries.fixture("calls/types.c", "gcc -g -Og"));

        assertThat(Sites.methods(analysis, "site_unloaded")).containsExactly("signature");
    }

    @ParameterizedTest
    @ValueSource(strings = {"gcc -g -O2", "clang-16 -g -O2"})
    void aLibraryMayStoreWhatItIsGivenInAnyFieldOfThatType(String compiler) throws IOException {
        String shared = "struct sink { int (*direct)(void *, int), (*indirect)(void *, int); };"
                + "typedef void Setter(struct sink *, int (*)(void *, int)); Setter set_direct; Setter *setter(void);";
        Path library = Binaries.build("setters.c", shared + """
                void set_direct(struct sink *sink, int (*put)(void *, int)) { sink->direct = put; }
                static void set_indirect(struct sink *sink, int (*put)(void *, int)) { sink->indirect = put; }
                Setter *setter(void) { return set_indirect; }
                """, "gcc -shared -fPIC");
        Path binary = Binaries.build("sinks.c", shared + """
                static int first(void *to, int value) { return value - 1; }
                static int second(void *to, int value) { return value - 2; }
                __attribute__((noinline)) int site_direct(struct sink *sink) { return sink->direct(sink, 1) * 2; }
                __attribute__((noinline)) int site_indirect(struct sink *sink) { return sink->indirect(sink, 2) * 2; }
                int main(void) {
                  struct sink sink;
                  set_direct(&sink, first);
                  Setter *volatile set = setter();
                  set(&sink, second);
                  return site_direct(&sink) | site_indirect(&sink);
                }
                """, compiler + " " + library);
        Tools.output(binary);

        assertThat(Sites.targets(analyse(binary), "site_direct")).contains("first");
        assertThat(Sites.targets(analyse(binary), "site_indirect")).contains("second");
    }

    @Test
    void typesComeFromASupplementaryFileUnderTheDebugRoot() throws IOException {
        Path binary = Binaries.fixture("calls/classes.cc", "g++ -g -O2");
        Path root = Binaries.newFolder();
        Path debugFile = Files.createDirectories(root.resolve("usr/bin")).resolve("classes.debug");
        Path supplement = Files.createDirectories(root.resolve(".dwz")).resolve("common.debug");
        Tools.output("objcopy", "--only-keep-debug", binary, debugFile);
        Path twin = Files.copy(debugFile, root.resolve("twin.debug"));
        Tools.output("dwz", "-m", supplement, "-M", "/usr/lib/debug/.dwz/common.debug", debugFile, twin);
        Options options = Options.defaults().withDebugFile(debugFile);

        Analysis analysis = Landfall.analyse(Binaries.stripped(binary), options);
        assertThat(analysis.warnings()).isEmpty();
        assertThat(Sites.targets(analysis, "site_dog")).containsExactly("Dog::speak", "Puppy::speak");

        Files.delete(supplement);
        Analysis without = Landfall.analyse(Binaries.stripped(binary), options);
        assertThat(without.warnings()).anyMatch(warning -> warning.contains("common.debug is missing"));
        assertThat(Sites.targets(without, "site_dog")).contains("Dog::speak", "Cat::speak");
    }

    @Test
    void theNarrowerGraphFeedsExceptionFlow() throws IOException {
        Path binary = Binaries.fixture("calls/classes.cc", "g++ -g -O0");
        Analysis typed = analyse(binary);

        assertThat(Binaries.analyse(binary).functionsNamed("site_dog").get(0).thrownTypes())
                .extracting(ExceptionType::name)
                .contains("int");
        assertThat(typed.functionsNamed("site_dog").get(0).thrownTypes())
                .extracting(ExceptionType::name)
                .doesNotContain("int");
        assertThat(typed.functionsNamed("site_machine").get(0).thrownTypes())
                .extracting(ExceptionType::name)
                .contains("int");
    }

    @Test
    void keptRelocationsTellANumberFromAPointer() {
        String source = """
                __attribute__((section(".fixed"))) int lookalike(void) { return 1; }
                int real(void) { return 2; }
                long number = 0x800000;
                int (*volatile pointer)(void) = real;
                int main(void) { return pointer() + 1; }
                """;
        String command = "gcc -O1 -no-pie -fno-pie -Wl,--section-start=.fixed=0x800000";

        assertThat(Sites.targets(Binaries.analyse(Binaries.build("kept.c", source, command)), "main"))
                .contains("real", "lookalike");
        assertThat(Sites.targets(Binaries.analyse(Binaries.build("kept.c", source, command + " -Wl,-q")), "main"))
                .contains("real")
                .doesNotContain("lookalike");
    }
}
