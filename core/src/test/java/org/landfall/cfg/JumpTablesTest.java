package org.landfall.cfg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.landfall.IndirectTransfer.Status.EXACT;
import static org.landfall.IndirectTransfer.Status.UNRESOLVED;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.Analysis;
import org.landfall.Block;
import org.landfall.Function;
import org.landfall.Summary;
import org.landfall.testing.Binaries;
import org.landfall.testing.CompilerTables;
import org.landfall.testing.Graphs;

class JumpTablesTest {
    static Stream<String> compilers() {
        Stream<String> levels = Stream.of("gcc", "clang-16")
                .flatMap(
                        compiler -> Stream.of("-O0", "-O1", "-O2", "-O3", "-Os").map(level -> compiler + " " + level));
        return Stream.concat(
                levels,
                Stream.of(
                        "gcc -O2 -no-pie -fno-pie",
                        "clang-16 -O2 -no-pie -fno-pie",
                        "gcc -O2 -mcmodel=large",
                        "gcc -O2 -fcf-protection=full",
                        "gcc -O2 -fno-asynchronous-unwind-tables -rdynamic"));
    }

    @ParameterizedTest
    @MethodSource("compilers")
    void tablesHaveTheCompilersTargets(String compiler) {
        CompilerTables truth = CompilerTables.of("shapes/switches.c", compiler);
        List<Set<Long>> found = Binaries.analyse(truth.program()).functions().stream()
                .flatMap(function -> Graphs.indirectBlocks(function).stream())
                .filter(block -> Graphs.status(block) == EXACT)
                .map(Graphs::targets)
                .toList();
        assertThat(truth.tables()).hasSizeGreaterThan(10);
        assertThat(found).containsAll(truth.tables());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "two_level",
                "spilled",
                "spilled_above_copy",
                "far_compare",
                "kept_across_call",
                "strided",
                "biased",
                "masked_then_checked",
                "after_fatal_import"
            })
    void handWrittenTables(String name) {
        List<Long> cases = Binaries.symbols(handWritten()).entrySet().stream()
                .filter(symbol -> symbol.getKey().startsWith(name + "_case_"))
                .map(Map.Entry::getValue)
                .toList();
        Block jump = jumpOf(name);
        assertThat(Graphs.status(jump)).isEqualTo(EXACT);
        assertThat(Graphs.targets(jump)).containsExactlyInAnyOrderElementsOf(cases);
    }

    /** Only the switch whose default cannot happen has nothing in the code that bounds its index. */
    @ParameterizedTest
    @ValueSource(strings = {"gcc -O2", "clang-16 -O2", "gcc -O2 -no-pie -fno-pie", "i686-linux-gnu-gcc -O2"})
    void aTableSaysWhetherItsEndIsProved(String compiler) {
        String source = """
                #include <stdlib.h>
                #define CASE(n) case n: srand(n); return rand() * n;
                #define CASES CASE(0) CASE(1) CASE(2) CASE(3) CASE(4) CASE(5) CASE(6) CASE(7) \\
                  CASE(8) CASE(9) CASE(10) CASE(11) CASE(12) CASE(13) CASE(14) CASE(15)
                int compared(unsigned n) { switch (n) { CASES } return 0; }
                int masked(unsigned n) { switch (n & 15) { CASES } return 0; }
                int promised(unsigned n) { switch (n) { CASES default: __builtin_unreachable(); } }
                int main(void) {}
                """;
        Analysis analysis = Binaries.analyse(Binaries.build("extents.c", source, compiler));

        assertThat(Stream.of("compared", "masked", "promised"))
                .map(name -> Graphs.indirectBlocks(analysis.functionsNamed(name).get(0))
                        .get(0)
                        .indirect()
                        .orElseThrow())
                .allMatch(jump -> jump.status() == EXACT)
                .map(jump -> jump.extent().orElseThrow().name())
                .containsExactly("CHECKED", "CHECKED", "INFERRED");
        assertThat(analysis.summary().get(Summary.Count.INFERRED_JUMP_TABLES)).isEqualTo(1);
    }

    @Test
    void aTableThatCannotBeFoundIsMarkedAndLosesNoCode() {
        Block jump = jumpOf("unknown_base");
        assertThat(Graphs.status(jump)).isEqualTo(UNRESOLVED);
        assertThat(Graphs.targets(jump))
                .contains(Binaries.symbols(handWritten()).get("unknown_base_hidden"));
    }

    /** What follows the call is a case, so that it seems to be there only for the call's sake. */
    @Test
    void aLibrarysFatalFunctionDoesNotHideATable() {
        String source = """
                  .globl main
                main: .cfi_startproc
                  test %esi, %esi
                  je 2f
                  lea table(%rip), %rbx
                  call prepare@PLT
                1: cmp $1, %eax
                  ja second
                  mov %eax, %eax
                  movslq (%rbx, %rax, 4), %rax
                  add %rbx, %rax
                  jmp *%rax
                2: call fail@PLT
                first: xor %eax, %eax
                  jmp 1b
                second: ret
                  .cfi_endproc
                  .section .rodata
                table: .long first - table, second - table
                  .section .note.GNU-stack, "", @progbits
                """;
        Path library = Binaries.build("fatal.c", "void prepare() {} void fail() { for (;;); }", "gcc -shared -fPIC");
        Path binary = Binaries.build("fatal.s", source, "gcc " + library);
        Map<String, Long> symbols = Binaries.symbols(binary);
        Block jump = Graphs.indirectBlocks(
                        Binaries.analyse(binary).functionsNamed("main").get(0))
                .get(0);

        assertThat(Graphs.status(jump)).isEqualTo(EXACT);
        assertThat(Graphs.targets(jump)).containsExactlyInAnyOrder(symbols.get("first"), symbols.get("second"));
    }

    /** At a fixed address, a few letters of text can be the address of an entry. */
    @Test
    void aWordOfDataDoesNotEndATableWithoutACheck() {
        String source = """
                  .globl main
                main: .cfi_startproc
                  mov %edi, %edi
                  jmp *table(, %rdi, 8)
                first: ret
                second: ret
                  .cfi_endproc
                  .section .rodata
                  .balign 8
                table: .quad first, second
                  .quad 0, table + 8
                  .section .note.GNU-stack, "", @progbits
                """;
        Path binary = Binaries.build("lookalike.s", source, "gcc -no-pie");
        Map<String, Long> symbols = Binaries.symbols(binary);
        Function main = Binaries.analyse(Binaries.stripped(binary))
                .functionAt(symbols.get("main"))
                .orElseThrow();

        assertThat(Graphs.targets(Graphs.indirectBlocks(main).get(0)))
                .containsExactlyInAnyOrder(symbols.get("first"), symbols.get("second"));
    }

    private static Path handWritten() {
        return Binaries.fixture("shapes/tables.s", "gcc");
    }

    private static Block jumpOf(String name) {
        long entry = Binaries.symbols(handWritten()).get(name);
        return Graphs.indirectBlocks(Binaries.analyse(Binaries.stripped(handWritten()))
                        .functionAt(entry)
                        .orElseThrow())
                .get(0);
    }
}
