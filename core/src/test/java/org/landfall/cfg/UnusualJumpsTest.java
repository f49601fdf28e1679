package org.landfall.cfg;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.Analysis;
import org.landfall.Block;
import org.landfall.Function;
import org.landfall.IndirectTransfer;
import org.landfall.testing.Binaries;
import org.landfall.testing.CompilerTables;
import org.landfall.testing.Graphs;
import org.landfall.testing.UnwindTrace;

/** Jumps and tables that look like something else. Labels in the source are the truth. */
class UnusualJumpsTest {
    private static final String COLD_CASES = """
            __attribute__((cold)) void perror(const char *);
            __attribute__((noinline)) int step(long kind, int value) {
              switch (kind) {
                case FIRST: return value + 3;
                case FIRST + 1: return value * 7;
                case FIRST + 2: perror("two"); return value;
                case FIRST + 3: return value ^ 85;
                case FIRST + 4: perror("four"); return -value;
                case FIRST + 5: return value << 3;
                case FIRST + 6: return value / 5;
                default: __builtin_unreachable();
              }
            }
            int main(int count, char **words) { return step(count, count); }
            """;

    private static final String FOLDED_LABELS = """
            unsigned first(unsigned value), second(unsigned value);
            unsigned (*const steps[])(unsigned) = {first, second, second, first};
            __attribute__((noinline)) unsigned first(unsigned value) { return value * 3; }
            __attribute__((noinline)) unsigned second(unsigned value) { return value * 5; }
            #define JUMP(name, lowest) __attribute__((noinline)) unsigned name(long kind, unsigned value) { \\
              static void *const labels[] = {&&a, &&b, &&c, &&d}; \\
              goto *labels[kind - lowest]; \\
              a: __asm__ volatile(#name "_a:"); return value + 1; \\
              b: __asm__ volatile(#name "_b:"); return value * 7; \\
              c: __asm__ volatile(#name "_c:"); return steps[value & 3](value); \\
              d: __asm__ volatile(#name "_d:"); return value ^ 9; }
            JUMP(near, 0) JUMP(inside, 2) JUMP(beyond, 7)
            int main(int count) { return near(count, 1) + inside(count + 2, 2) + beyond(count + 7, 3); }
            """;

    @ParameterizedTest
    @ValueSource(strings = {"gcc -O2 -w", "gcc -O2 -w -fPIE -no-pie", "gcc -O2 -w -fno-pie -no-pie"})
    void aComputedGotoKeepsItsLabelsWhenItsBaseLiesInAnotherTable(String compiler) {
        Path program = Binaries.build("labels.c", FOLDED_LABELS, compiler);

        for (String name : List.of("near", "inside", "beyond")) {
            Function jumper = function(program, name);
            assertThat(labels(program, name + "_"))
                    .hasSize(4)
                    .allMatch(label ->
                            jumper.blocks().stream().anyMatch(block -> block.start() <= label && label < block.end()));
            assertThat(Graphs.indirectBlocks(jumper).stream().flatMap(block -> Graphs.targets(block).stream()))
                    .contains(Binaries.symbols(program).get("second"));
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"chosen", "filled[kind - 1]"})
    void aTailCallThroughAVariableIsNoComputedGoto(String pointer) {
        String source = """
            int target(int value) { return value - 1; }
            int (*volatile chosen)(int) = target;
            int (*filled[4])(int);
            __attribute__((noinline)) int choose(long kind) {
              static void *const labels[] = {&&call, &&twice, &&half};
              goto *labels[kind %% 3];
              call: return %s(8);
              twice: return kind * 2;
              half: return kind / 2;
            }
            int main(int count, char **words) { filled[count] = target; return choose(count - 1); }
            """.formatted(pointer);
        Path program = Binaries.build("tail.c", source, "gcc -O2");
        assertThat(Graphs.indirectBlocks(function(program, "choose")).stream()
                        .flatMap(block -> Graphs.targets(block).stream()))
                .contains(Binaries.symbols(program).get("target"));
    }

    @ParameterizedTest
    @ValueSource(strings = {"-O0 -fno-pie -no-pie", "-O0", "-O2 -fno-pie -no-pie"})
    void aSwitchOnADifferenceOfPointersKeepsItsCases(String options) {
        String source = """
            struct row { long words[3]; };
            int puts(const char *), putchar(int), rand(void);
            int count(struct row *first, struct row *last) {
              switch (last - first) {
                case 0: return puts("none");
                case 1: return putchar('1');
                case 2: return rand() + 2;
                case 3: return rand() * 3;
              }
              return 9;
            }
            int main(void) {}
            """;
        CompilerTables truth = CompilerTables.ofSource(source, "clang-16 " + options);
        assertThat(Binaries.analyse(truth.program()).functions().stream()
                        .flatMap(function -> Graphs.indirectBlocks(function).stream())
                        .map(Graphs::targets))
                .anyMatch(targets -> targets.containsAll(truth.tables().get(0)));
    }

    private static Function function(Path program, String name) {
        return Binaries.analyse(Binaries.stripped(program))
                .functionAt(Binaries.symbols(program).get(name))
                .orElseThrow();
    }

    private static Set<Long> labels(Path program, String prefix) {
        return Binaries.symbols(program).entrySet().stream()
                .filter(symbol -> symbol.getKey().startsWith(prefix))
                .map(Map.Entry::getValue)
                .collect(Collectors.toSet());
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "gcc -DFIRST=0 -fuse-ld=mold -fno-align-functions",
                "gcc -DFIRST=0 -fuse-ld=mold -fno-align-functions -no-pie -fno-pie",
                "clang-16 -DFIRST=-3 -no-pie -fno-pie",
                "clang-16 -DFIRST=9 -no-pie -fno-pie"
            })
    void noCaseIsLostWhereverItsPartOrItsTableLies(String compiler) {
        CompilerTables truth = CompilerTables.ofSource(COLD_CASES, compiler + " -O2");

        List<Set<Long>> found = Binaries.analyse(truth.program()).functions().stream()
                .flatMap(function -> Graphs.indirectBlocks(function).stream())
                .map(Graphs::targets)
                .toList();

        assertThat(truth.tables())
                .singleElement()
                .satisfies(cases -> assertThat(cases).hasSize(7));
        assertThat(found).anyMatch(targets -> targets.containsAll(truth.tables().get(0)));
    }

    @ParameterizedTest
    @CsvSource({"broken, UNRESOLVED", "loose, BOUNDED", "pointed_into, BOUNDED", "shared, EXACT"})
    void aTableThatSeemsToEndEarlyKeepsItsCases(String name, IndirectTransfer.Status status) {
        Path program = Binaries.fixture("shapes/odd_tables.s", "gcc");

        Block jump = Graphs.indirectBlocks(function(program, name)).get(0);

        assertThat(Graphs.status(jump)).isEqualTo(status);
        assertThat(labels(program, name + "_case")).hasSizeGreaterThan(2);
        assertThat(jump.edges())
                .flatMap(edge -> edge.target().stream().boxed().toList())
                .containsAll(labels(program, name + "_case"));
    }

    @ParameterizedTest
    @CsvSource(
            delimiter = '|',
            value = {
                "gcc | lea finish(%rip), %rax; push %rax; xor %eax, %eax; ret",
                "gcc | lea finish(%rip), %rcx; sub $8, %rsp; mov %rcx, (%rsp); ret",
                "aarch64-linux-gnu-gcc | adr x30, finish; ret"
            })
    void aReturnToAnAddressThatWasJustSetIsAJump(String compiler, String code) {
        Path program = withMain(code, compiler);

        assertThat(Graphs.indirectBlocks(function(program, "main")))
                .map(Graphs::targets)
                .containsExactly(labels(program, "finish"));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"lock orq $0, (%rsp); ret", "pop %rdi; xor %eax, %eax; push %rdi; ret", "mov %rdi, -8(%rsp); ret"
            })
    void aReturnAddressThatIsPutBackIsReturnedTo(String code) {
        assertThat(Graphs.indirectBlocks(function(withMain(code, "gcc"), "main")))
                .isEmpty();
    }

    private static Path withMain(String code, String compiler) {
        String source = """
                .section .note.GNU-stack, "", @progbits
                .text
                finish: .cfi_startproc; ret; .cfi_endproc
                .globl main
                main: .cfi_startproc; %s; .cfi_endproc
                """;
        return Binaries.build("main.s", source.formatted(code), compiler);
    }

    @Test
    void anInlineRetpolineAddsNoTarget() {
        String source = """
                int rand(void);
                int choose(int value) {
                  static void *const labels[] = {&&even, &&odd};
                  goto *labels[value & 1];
                  even: return rand();
                  odd: return value + 7;
                }
                int main(void) {}
                """;
        Path program = Binaries.build("goto.c", source, "gcc -O2 -mindirect-branch=thunk-inline -fcf-protection=none");

        assertThat(Graphs.indirectBlocks(function(program, "choose")))
                .map(jump -> Graphs.targets(jump).size())
                .containsExactly(2);
    }

    @ParameterizedTest
    @ValueSource(strings = {"-O0", "-O2"})
    void aThrowIsFollowedThroughARelativeVtable(String level) {
        String source = """
                namespace {
                struct Shape { virtual int sides() { return 0; } virtual int area(int size) = 0; };
                struct Square : Shape { int area(int size) override { if (size > 0) throw size; return 1; } };
                struct Strip : Shape { int area(int size) override { return size * 3; } };
                [[gnu::noinline]] int measure(Shape&& shape, int size) { return shape.area(size) + 1; }
                }
                int main(int count, char**) { try { return measure(Strip(), count) + measure(Square(), count); } catch (int) {} }
                """;
        Path program = Binaries.build(
                "relative.cc",
                source,
                "clang++-16 -s -fno-rtti -fexperimental-relative-c++-abi-vtables -fuse-ld=lld " + level);

        var observed = UnwindTrace.observed(program);

        assertThat(observed).isNotEmpty();
        Analysis analysis = Binaries.analyse(program);
        assertThat(UnwindTrace.missed(observed, analysis)).isEmpty();
        assertThat(analysis.functions()).noneMatch(Function::isUnresolved);
    }
}
