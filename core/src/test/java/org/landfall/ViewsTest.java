package org.landfall;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.Test;
import org.landfall.testing.Binaries;

/** The public API's ways around a result. */
class ViewsTest {
    private static final String SOURCE = """
            #include <stdexcept>
            struct Shape { virtual int sides() = 0; virtual int corners() { return 0; } };
            struct Square : Shape { int sides() override { return 4; } };
            struct Blob : Shape { int sides() override { throw std::domain_error("none"); } };
            extern "C" int leaf(int n) { if (n > 9) throw n; return n; }
            extern "C" int twice(int n) { return leaf(n) + leaf(n + 1); }
            extern "C" int ask(Shape* shape) { return shape->sides(); }
            extern "C" int idle() { try { return twice(1); } catch (Square&) { return 0; } }
            int main(int count, char**) {
              Square square;
              Blob blob;
              try { return ask(count > 1 ? (Shape*) &square : &blob) + leaf(count) + idle(); }
              catch (std::exception&) { return 1; }
            }
            """;

    private final Path program = Binaries.build("views.cc", SOURCE, "g++ -O0");
    private final Analysis analysis = Binaries.analyse(program);

    @Test
    void viewsOfOneThingAreEqualAndViewsOfOthersAreNot() {
        List<List<?>> first = everyView(analysis);
        List<List<?>> second = everyView(analysis);
        List<List<?>> ofAnother = everyView(Binaries.analyse(program));

        for (int kind = 0; kind < first.size(); kind++) {
            List<Object> views = List.copyOf(first.get(kind));
            assertThat(views).isNotEmpty().isEqualTo(second.get(kind)).hasSameHashCodeAs(second.get(kind));
            assertThat(views).doesNotHaveDuplicates().doesNotContainAnyElementsOf(ofAnother.get(kind));
        }
    }

    private static List<List<?>> everyView(Analysis analysis) {
        List<Block> blocks = each(analysis.functions(), Function::blocks);
        List<Flow> flows = each(analysis.throwSites(), ThrowSite::flows);
        List<TryRange> ranges = each(analysis.functions(), Function::tryRanges);
        CallGraph calls = CallGraph.of(analysis);
        List<UnwindGraph.Node> nodes = UnwindGraph.of(analysis).nodes();
        List<UnwindGraph.Passage> passages = each(nodes, UnwindGraph.Node::passages);
        return List.of(
                blocks,
                each(blocks, block -> block.indirect().stream().toList()),
                each(blocks, block -> block.call().stream().toList()),
                each(analysis.functions(), calls::callsIn),
                analysis.functions().stream().map(calls::returnsOf).toList(),
                flows,
                flows.get(flows.size() - 1).landings(),
                each(flows, flow -> flow.nearestEndings(Ending.Kind.CAUGHT, 2)),
                flows.get(0).nearestEndings(Ending.Kind.UNCAUGHT, 1).get(0).path(),
                ranges,
                each(ranges, TryRange::clauses).stream().distinct().toList(),
                Audit.of(analysis).findings(),
                Audit.of(analysis).unreachedHandlers(),
                nodes,
                passages,
                each(passages, UnwindGraph.Passage::effects).subList(0, 1),
                StreamSupport.stream(StateGraph.of(analysis).edges().spliterator(), false)
                        .distinct()
                        .toList());
    }

    private static <T, R> List<R> each(List<T> owners, java.util.function.Function<T, List<R>> parts) {
        return owners.stream().flatMap(owner -> parts.apply(owner).stream()).toList();
    }

    @Test
    void aThrowIsTheSameWhicheverWayItIsReached() {
        ThrowSite listed = analysis.throwSites().get(0);

        assertThat(analysis.callsAround(listed.address())).containsExactly(listed);
    }

    @Test
    void edgesAreEqualByKindAndTarget() {
        List<CallSite> calls = CallGraph.of(analysis).callsIn(named("twice"));

        assertThat(calls.get(0).callees()).isEqualTo(calls.get(1).callees());
        assertThat(named("twice").blocks().get(0).edges())
                .doesNotHaveDuplicates()
                .hasSize(2);
    }

    @Test
    void predecessorsInvertTheEdges() {
        Function main = named("main");
        for (Block block : main.blocks()) {
            List<Block> sources = main.blocks().stream()
                    .filter(source -> leadsTo(source, block.start()))
                    .toList();

            assertThat(block.predecessors())
                    .isEqualTo(sources)
                    .allMatch(source -> source.successors().contains(block));
            assertThat(block.function()).isEqualTo(main);
        }
        assertThat(main.blocks()).anyMatch(block -> block.predecessors().size() > 1);
    }

    private static boolean leadsTo(Block source, long address) {
        return source.edges().stream()
                .anyMatch(edge -> edge.kind() != Edge.Kind.CALL && edge.target().orElse(0) == address);
    }

    @Test
    void callersAreThoseOfTheSource() {
        CallGraph graph = CallGraph.of(analysis);

        assertThat(graph.callersOf(named("leaf")))
                .extracting(site -> site.function().name())
                .containsExactly("twice", "twice", "main");
        assertThat(graph.possibleCallersOf(named("leaf"))).isEmpty();
        assertThat(graph.callersOf(named("Blob::sides"))).isEmpty();
        assertThat(graph.possibleCallersOf(named("Blob::sides")))
                .extracting(site -> site.function().name())
                .contains("ask");
    }

    @Test
    void vtablesOfAStrippedFileAreThoseOfItsSymbols() {
        Map<String, Long> symbols = Binaries.symbols(program);

        List<Vtable> vtables = Binaries.analyse(Binaries.stripped(program)).vtables();

        Vtable blob = vtables.stream()
                .filter(each -> each.className().equals("Blob"))
                .findFirst()
                .orElseThrow();
        assertThat(vtables).extracting(Vtable::type).contains("6Square", "4Blob");
        assertThat(blob.addressPoint()).isEqualTo(symbols.get("_ZTV4Blob") + 2 * Long.BYTES);
        assertThat(blob.slots())
                .extracting(slot -> slot.orElseThrow().target().orElseThrow())
                .containsExactly(symbols.get("_ZN4Blob5sidesEv"), symbols.get("_ZN5Shape7cornersEv"));
    }

    @Test
    void warningsHaveTheirKindAndFile() throws IOException {
        Path declarations = Binaries.write("declarations.txt", "absent: nothing");

        Analysis warned = Landfall.analyse(
                program, Options.defaults().withSysroot(Binaries.newFolder()).withDeclarations(declarations));

        assertThat(warned.typedWarnings())
                .extracting(Warning::kind)
                .containsOnly(Warning.Kind.MISSING_FILE, Warning.Kind.UNUSED_DECLARATION);
        assertThat(warned.typedWarnings())
                .allMatch(warning -> warning.file().equals(program))
                .extracting(Warning::message)
                .isEqualTo(warned.warnings());
        assertThat(warned.hasFailedPass()).isFalse();
    }

    private Function named(String name) {
        return analysis.functionsNamed(name).get(0);
    }
}
