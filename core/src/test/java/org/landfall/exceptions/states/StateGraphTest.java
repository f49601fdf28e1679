package org.landfall.exceptions.states;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.landfall.Analysis;
import org.landfall.ExceptionState;
import org.landfall.ExceptionState.ExceptionObject;
import org.landfall.ExceptionType;
import org.landfall.StateEdge;
import org.landfall.StateGraph;
import org.landfall.StateVertex;
import org.landfall.testing.Binaries;
import org.landfall.testing.ThrowPrograms;
import org.landfall.testing.Tools;
import org.landfall.testing.UnwindTrace;
import org.landfall.testing.UnwindTrace.Landing;

/** Compares whole graphs with runs of their programs. */
@Tag("system")
class StateGraphTest {
    private static final Pattern QEMU_ADDRESS = Pattern.compile("\\[\\w+/(\\w+)/");

    private static <T> Stream<T> all(Iterable<T> elements) {
        return StreamSupport.stream(elements.spliterator(), false);
    }

    private static Set<Long> instructions(StateGraph graph) {
        return all(graph.vertices())
                .flatMap(vertex -> vertex.address().stream().boxed())
                .collect(Collectors.toSet());
    }

    /** Each vertex is listed once, each edge joins listed vertices, and the start leads to all but the ends. */
    private static void assertConnected(StateGraph graph) {
        List<String> vertices = all(graph.vertices()).map(StateVertex::id).toList();
        Map<String, List<StateEdge>> edges = all(graph.edges())
                .collect(Collectors.groupingBy(edge -> edge.from().id()));
        Set<String> reached = new HashSet<>(Set.of("start", "good", "bad", "outside"));
        for (Deque<String> pending = new ArrayDeque<>(reached); !pending.isEmpty(); ) {
            edges.getOrDefault(pending.poll(), List.of()).stream()
                    .map(edge -> edge.to().id())
                    .filter(reached::add)
                    .forEach(pending::add);
        }
        assertThat(vertices).doesNotHaveDuplicates();
        assertThat(reached).isEqualTo(Set.copyOf(vertices)).containsAll(edges.keySet());
    }

    @ParameterizedTest
    @CsvSource({"1, g++ -O0", "2, g++ -O2", "3, g++ -Os", "4, clang++-16 -O2", "5, clang++-16 -O1 -stdlib=libc++"})
    void landsExactlyWhereTheRuntimeDoes(int seed, String compiler) {
        Path program = Binaries.stripped(Binaries.build("program.cc", ThrowPrograms.program(seed), compiler + " -w"));
        var fates = UnwindTrace.observed(program).values();
        StateGraph graph = StateGraph.of(Binaries.analyse(program));

        Set<Landing> landings = all(graph.edges())
                .filter(edge -> edge.kind() == StateEdge.Kind.LAND)
                .map(edge -> new Landing(
                        edge.returnAddress().orElseThrow(),
                        edge.to().address().orElseThrow(),
                        edge.selector().orElseThrow()))
                .collect(Collectors.toSet());

        assertThat(landings)
                .isNotEmpty()
                .isEqualTo(fates.stream()
                        .flatMap(effect -> effect.landings().stream())
                        .collect(Collectors.toSet()));
        assertThat(all(graph.edges()).anyMatch(edge -> edge.note().orElse("").equals("uncaught")))
                .isEqualTo(fates.stream().anyMatch(UnwindTrace.Fate::uncaught));
        assertThat(all(graph.edges())).noneMatch(edge -> edge.state().isPartial());
        assertConnected(graph);
    }

    @ParameterizedTest
    @ValueSource(strings = {"g++ -O0", "g++ -O2", "clang++-16 -O2 -stdlib=libc++"})
    void labelsAreTheStatesThatTheRuntimeHas(String compiler) {
        Path program = Binaries.fixture("states/probes.cc", compiler + " -no-pie -fno-optimize-sibling-calls");
        long probe = Binaries.symbols(program).get("probe");
        StateGraph graph = StateGraph.of(Binaries.analyse(program));

        Set<String> labels = all(graph.edges())
                .filter(edge -> edge.to().address().orElse(0) == probe)
                .flatMap(StateGraphTest::asProbed)
                .collect(Collectors.toSet());

        assertThat(labels)
                .containsExactlyInAnyOrderElementsOf(
                        Tools.output(program).lines().distinct().toList());
    }

    /** One line for each choice of types on the caught stack. */
    private static Stream<String> asProbed(StateEdge call) {
        ExceptionState state = call.state();
        long next = call.from()
                .instruction()
                .map(each -> each.address() + each.length())
                .orElseThrow();
        List<String> lines = List.of("0x" + Long.toHexString(next) + " " + state.uncaught());
        for (int id : state.caught()) {
            ExceptionObject object = state.objects().stream()
                    .filter(each -> each.id() == id)
                    .findFirst()
                    .orElseThrow();
            List<String> longer = new ArrayList<>();
            for (ExceptionType type : object.types()) {
                lines.forEach(line -> longer.add(line + " " + type.mangled() + ":" + object.handlerCount()));
            }
            lines = longer;
        }
        return lines.stream();
    }

    @ParameterizedTest
    @CsvSource({"g++ -O1 -no-pie, initialiser", "g++ -O1 -no-pie -nostartfiles -DOLD_START, old_init old_fini"})
    void holdsAllThatTheRuntimeStarts(String compiler, String initialisers) throws IOException {
        Path program = Binaries.fixture("states/starts.cc", compiler);
        Map<String, Long> symbols = Binaries.symbols(program);
        Analysis analysis = Binaries.analyse(Binaries.stripped(program));
        StateGraph graph = StateGraph.of(analysis);
        Set<Long> executed = executed(program, analysis);

        assertThat(executed).contains(symbols.get("stop"), symbols.get("thread"), symbols.get("at_exit"));
        assertThat(instructions(graph)).containsAll(executed).doesNotContain(symbols.get("never_called"));
        assertThat(instructions(graph.baseline()).containsAll(executed)).isFalse();
        assertThat(all(graph.edges())
                        .filter(edge -> edge.note().orElse("").equals("__libc_start_main"))
                        .map(edge -> edge.to().address().orElseThrow()))
                .containsAll(Stream.of(("main " + initialisers).split(" "))
                        .map(symbols::get)
                        .toList());
        assertThat(ends(graph)).contains("good thread-exit", "good main-returns");
        assertConnected(graph);
    }

    /** The instructions that a run under QEMU executes, outside the import stubs. */
    private static Set<Long> executed(Path program, Analysis analysis) throws IOException {
        Path log = Binaries.write("log", "");
        Tools.output(
                "qemu-x86_64",
                "-singlestep",
                "-d",
                "exec,nochain",
                "-dfilter",
                "0x400000..0x500000",
                "-D",
                log,
                program);
        return QEMU_ADDRESS
                .matcher(Files.readString(log))
                .results()
                .map(match -> Long.parseLong(match.group(1), 16))
                .distinct()
                .filter(address -> !analysis.functionsAround(address).isEmpty())
                .collect(Collectors.toSet());
    }

    private static Set<String> ends(StateGraph graph) {
        return all(graph.edges())
                .filter(edge -> edge.kind() == StateEdge.Kind.END)
                .map(edge -> edge.to().id() + " " + edge.note().orElseThrow())
                .collect(Collectors.toSet());
    }

    @ParameterizedTest
    @CsvSource({
        "0, returns,",
        "1, exits, good exit",
        "2, uncaught, bad uncaught",
        "3, forbids, bad must-not-throw",
        "4, nothingCaught, bad nothing-caught",
        "5, aborts, bad abort"
    })
    void endsAsTheProgramDoes(int arguments, String function, String end) {
        Path program = Binaries.fixture("states/ends.cc", "g++ -O0 -w");
        Analysis analysis = Binaries.analyse(program);
        boolean fails = Tools.run(Map.of(), program, Collections.nCopies(arguments, "x"))
                        .status()
                != 0;

        StateGraph graph = StateGraph.of(analysis, analysis.functionsNamed(function));

        assertThat(ends(graph)).isEqualTo(end == null ? Set.of() : Set.of(end));
        assertThat(graph.counts().badEnds() > 0).isEqualTo(fails);
        assertThat(graph.counts().caughtThrows()).isEqualTo(function.equals("returns") ? 1 : 0);
        assertConnected(graph);
    }

    @Test
    void theBaselineLacksWhatOnlyExceptionsReach() {
        Analysis analysis = Binaries.analyse(Binaries.fixture("states/ends.cc", "g++ -O0 -w"));
        StateGraph graph = StateGraph.of(analysis);
        Set<Long> exceptional = new HashSet<>(instructions(graph));
        exceptional.removeAll(instructions(graph.baseline()));

        assertThat(exceptional).isNotEmpty().hasSize((int) graph.counts().exceptionalInstructions());
        assertThat(exceptional)
                .allMatch(address ->
                        analysis.functionsAround(address).get(0).shortName().equals("returns"));
        assertThat(graph.baseline().counts().unwindEdges()).isZero();
        assertThat(all(graph.baseline().edges())).allMatch(edge -> edge.state().isPlain());
    }

    /** With whole stacks in its states, the graph would double with each function and square with each guard. */
    @Test
    void growsLinearly() {
        assertThat(edgesOfChain(40)).isLessThan(edgesOfChain(20) * 2);
    }

    private static long edgesOfChain(int length) {
        String source = "volatile int v; struct Guard { ~Guard() { v = 1; } }; void f0() { if (v) throw 1; }\n"
                + repeated(length, "void f%1$d() { Guard guard; f%2$d(); f%2$d(); }\n")
                + "int main() { try {\n"
                + repeated(length, "Guard guard%1$d; f%1$d();\n")
                + "} catch (int) {} }\n";
        return all(StateGraph.of(Binaries.analyse(Binaries.build("chain.cc", source, "g++ -O0")))
                        .edges())
                .count();
    }

    private static String repeated(int count, String format) {
        return IntStream.rangeClosed(1, count)
                .mapToObj(index -> format.formatted(index, index - 1))
                .collect(Collectors.joining());
    }

    /** No compiler emits this loop, but a file may hold anything. */
    @Test
    void objectsWithoutEndGiveAPartialState() {
        String source = """
                extern "C" void* __cxa_allocate_exception(unsigned long) noexcept;
                int main(int argc, char**) { while (argc-- > 0) __cxa_allocate_exception(8); }
                """;
        StateGraph graph = StateGraph.of(Binaries.analyse(Binaries.build("leak.cc", source, "g++ -O0")));

        assertThat(all(graph.edges())).anyMatch(edge -> edge.state().isPartial());
        assertConnected(graph);
    }
}
