package org.landfall.runtime;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.Analysis;
import org.landfall.Edge;
import org.landfall.TryRange;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;
import org.landfall.testing.UnwindTrace;

/** Unwinding that starts in a signal handler, or with the exit or cancellation of a thread. */
@Tag("system")
class InterruptionsTest {
    private static final String PRELUDE = """
            #include <pthread.h>
            #include <signal.h>
            #include <stdio.h>
            #include <unistd.h>
            #include <wchar.h>
            int* volatile place;
            volatile bool ready;
            struct Guard { ~Guard() { dprintf(1, "cleanup\\n"); } };
            void handler(int) { throw 7; }
            [[gnu::noipa]] void install(int number, void (*function)(int)) {
              struct sigaction action = {};
              action.sa_handler = function;
              sigemptyset(&action.sa_mask);
              sigaction(number, &action, nullptr);
            }
            void* work(void*);
            """;

    private static final String CANCELS = """
            int main() {
              pthread_t thread;
              pthread_create(&thread, nullptr, work, nullptr);
              usleep(100000);
              pthread_cancel(thread);
              pthread_join(thread, nullptr);
            }
            """;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "signal(SIGSEGV, handler); try { printf(\"%d\", *place); } catch (int) {}",
                "install(SIGSEGV, handler); try { printf(\"%d\", *place); } catch (int) {}",
                "signal(SIGALRM, handler); try { ualarm(50000, 0); pause(); printf(\"%d\", *place); } catch (int) {}",
                "install(SIGUSR1, handler); try { sleep(0); raise(SIGUSR1); sleep(0); } catch (int) {}"
            })
    void whatASignalHandlerThrowsLands(String statements) {
        Path program = Binaries.build(
                "signal.cc", PRELUDE + "int main() {" + statements + "}", "g++ -O2 -s -fnon-call-exceptions");
        Analysis analysis = Binaries.analyse(program);

        Set<UnwindTrace.Landing> claimed = analysis.throwSites().stream()
                .flatMap(site -> site.flows().stream())
                .flatMap(flow -> flow.landings().stream())
                .map(landing -> new UnwindTrace.Landing(landing.via().next(), landing.pad(), landing.selector()))
                .collect(Collectors.toSet());

        assertThat(UnwindTrace.observed(program).values())
                .flatMap(UnwindTrace.Fate::landings)
                .isNotEmpty()
                .isSubsetOf(claimed);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "for (;;) pause();",
                "wchar_t line[9]; int ends[2]; pipe(ends); fgetws(line, 8 + ready, fdopen(ends[0], \"r\"));"
            })
    void aLibraryCleansUpWhenItsCallerCancelsIt(String statements) {
        String source = PRELUDE.replace("void handler(int) { throw 7; }", "") + "void* work(void*) { Guard guard; "
                + statements + " return 0; }";
        Path library = Binaries.build(
                "wait.cc", source, "g++ -O2 -s -w -shared -fPIC -D_FORTIFY_SOURCE=2 -fnon-call-exceptions");
        Path program = Binaries.build("main.cc", PRELUDE + CANCELS, "g++ -O2 " + library);

        assertThat(Tools.output(program)).isEqualTo("cleanup\n");
        assertThat(rangesOf(Binaries.analyse(library), "work"))
                .isNotEmpty()
                .allMatch(InterruptionsTest::isReachedByForce);
    }

    @Test
    void anAsynchronousCancellationLandsFromAnyInstruction() {
        String source = PRELUDE + CANCELS + """
                void* work(void*) {
                  Guard guard;
                  pthread_setcanceltype(PTHREAD_CANCEL_ASYNCHRONOUS, nullptr);
                  asm volatile("1: jmp 1b");
                  pause();
                  return 0;
                }
                """;
        Path program = Binaries.build("spin.cc", source, "g++ -O2");

        assertThat(Tools.output(program)).isEqualTo("cleanup\n");
        assertThat(Binaries.analyse(program).functionsNamed("work").get(0).blocks())
                .filteredOn(block -> block.successors().contains(block))
                .singleElement()
                .matches(loop -> loop.edges().stream().anyMatch(edge -> edge.kind() == Edge.Kind.UNWIND));
    }

    @Test
    void aLibraryThatIsNotAnalysedMayExitTheThread() {
        Path library = Binaries.build(
                "leave.c", "#include <pthread.h>\nvoid leave(void) { pthread_exit(0); }", "gcc -O2 -shared -fPIC");
        String source = PRELUDE + "extern \"C\" void leave();\nint main() { Guard guard; leave(); }";
        Path program = Binaries.build("main.cc", source, "g++ -O2 -s " + library);

        assertThat(Tools.output(program)).isEqualTo("cleanup\n");
        assertThat(rangesOf(Binaries.analyse(program), "main"))
                .singleElement()
                .matches(InterruptionsTest::isReachedByForce);
    }

    @Test
    void aHandlerThatDoesNotThrowAddsNothing() {
        String source = PRELUDE + "int main() { signal(SIGINT, [](int) { ready = true; }); Guard guard; pause(); }";

        assertThat(rangesOf(Binaries.analyse(Binaries.build("quiet.cc", source, "g++ -O2")), "main"))
                .singleElement()
                .matches(range -> range.typesReaching(range.clauses().get(0)).isEmpty());
    }

    private static List<TryRange> rangesOf(Analysis analysis, String function) {
        return analysis.functionsNamed(function).get(0).tryRanges();
    }

    private static boolean isReachedByForce(TryRange range) {
        return range.typesReaching(range.clauses().get(0)).stream()
                .anyMatch(type -> type.name().endsWith("__forced_unwind"));
    }
}
