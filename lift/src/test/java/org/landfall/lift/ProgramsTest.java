package org.landfall.lift;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.landfall.testing.Binaries;
import org.landfall.testing.ThrowPrograms;
import org.landfall.testing.Tools;

/** A rebuilt program prints and exits as the original does. */
@Tag("system")
class ProgramsTest {
    private static final int ABORTED = 134;

    @ParameterizedTest
    @CsvSource({"g++ -O2, 0", "clang++-16 -O0 -fno-pie -no-pie, 2", "clang++-16 -O2 -stdlib=libc++, 0"})
    void thePapersExample(String compiler, int level) throws IOException {
        Rebuilt rebuilt = Rebuilt.of(Binaries.fixture("lift/example.cc", compiler), level);

        assertThat(rebuilt.assertSame("0").out()).isEqualTo("unknown\n");
        assertThat(rebuilt.assertSame("1", "2").out()).startsWith("range: one argument");
        assertThat(rebuilt.assertSame("10").out()).startsWith("range: vector");
        assertThat(rebuilt.assertSame("1").out()).startsWith("allocation: ");
    }

    /** GCC numbers the types from the first clause and LLVM from the last, so the test above needs the translation. */
    @Test
    void llvmNumbersTheExamplesTypesDifferently() throws IOException {
        Lifting lifting = Lifting.of(Binaries.analyse(Binaries.fixture("lift/example.cc", "g++ -O2")));
        String untranslated = Rebuilt.text(lifting)
                .replaceAll("call i32 @llvm.eh.typeid.for\\(ptr null\\)", "add i32 0, 3")
                .replaceAll("call i32 @llvm.eh.typeid.for\\(ptr @_ZTISt9bad_alloc\\)", "add i32 0, 2")
                .replaceAll("call i32 @llvm.eh.typeid.for\\(.*\\)", "add i32 0, 1");
        Path executable = Binaries.newFolder().resolve("untranslated");
        Tools.output("clang-16", Binaries.write("module.ll", untranslated), lifting.clangArguments(), "-o", executable);

        assertThat(untranslated).contains("add i32 0, 3");
        assertThat(Rebuilt.run(executable, "10").out()).isEqualTo("unknown\n");
    }

    @ParameterizedTest
    @CsvSource({"g++ -O2, 0", "g++ -O2, 2", "g++ -Os -fno-pie -no-pie, 0", "clang++-16 -O2, 2"})
    void exceptionsCrossNativeFrames(String compiler, int level) throws IOException {
        Rebuilt rebuilt = Rebuilt.of(Binaries.fixture("lift/exceptions.cc", compiler + " -std=c++14 -w"), level);

        assertThat(rebuilt.assertSame().out()).contains("bad 1", "through qsort 3", "nested 9", "forced", "~global");
        assertThat(rebuilt.assertSame("noexcept").status()).isEqualTo(ABORTED);
        assertThat(rebuilt.assertSame("uncaught").out()).doesNotContain("~main");
    }

    @ParameterizedTest
    @CsvSource({
        "gcc -O2, 0",
        "gcc -O2 -fno-pie -no-pie, 2",
        "gcc -O0 -fno-plt -fstack-protector-all, 0",
        "gcc -O2 -mindirect-branch=thunk -mfunction-return=thunk, 0",
        "clang-16 -O2 -fuse-ld=lld, 2"
    })
    void librariesAndLiftedCodeCallEachOther(String compiler, int level) throws IOException {
        Rebuilt rebuilt = Rebuilt.of(Binaries.fixture("lift/native.c", compiler + " -w -lm"), level);

        assertThat(rebuilt.assertSame().out()).startsWith("constructor 1").endsWith("exit handler\ndestructor\n");
    }

    @ParameterizedTest
    @CsvSource({"1, g++ -O2, 2", "2, clang++-16 -O1, 0"})
    void generatedThrowsTakeTheSamePaths(int seed, String compiler, int level) throws IOException {
        Path original = Binaries.build("throws.cc", ThrowPrograms.program(seed), compiler + " -std=c++14 -w");

        assertThat(Rebuilt.of(original, level).assertSame().out()).isNotEmpty();
    }
}
