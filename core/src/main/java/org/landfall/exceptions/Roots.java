package org.landfall.exceptions;

import java.util.ArrayDeque;
import java.util.BitSet;
import java.util.Deque;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.landfall.cfg.Program;
import org.landfall.elf.Symbol;

/** Marks the frames that the loader, the C library or an unknown program can start. */
final class Roots {
    private Roots() {}

    static void mark(Linker linker) {
        Graph graph = linker.graph;
        for (Unit unit : graph.units) {
            Program program = unit.program();
            add(linker, unit, LongStream.of(unit.image().initialisers()), Root.INITIALISER);
            add(linker, unit, LongStream.of(program.code().survey().pointers().resolvers()), Root.INITIALISER);
            add(linker, unit, LongStream.of(unit.image().finalisers()), Root.AT_EXIT);
            addThreads(linker, unit, linker.junctions.virtualsOf(unit).threadEntries());
        }
        Unit main = graph.units.get(0);
        if (main.image().isLibrary()) {
            linker.addRoot(linker.junctions.anyFunction, Root.CALLBACK);
            Stream<Symbol> exports = main.image().symbols().all().stream().filter(Symbol::exported);
            add(linker, main, exports.mapToLong(Symbol::address), Root.EXPORT);
        }
        add(linker, main, LongStream.of(main.program().main()), Root.MAIN);
        add(linker, main, LongStream.of(main.image().file().entry()), Root.ENTRY_POINT);
    }

    static void addThreads(Linker linker, Unit unit, Set<Long> entries) {
        add(linker, unit, entries.stream().mapToLong(Long::longValue), Root.THREAD);
    }

    private static void add(Linker linker, Unit unit, LongStream entries, Root root) {
        entries.forEach(entry -> linker.addRoot(linker.frameOf(unit, entry), root));
    }

    /**
     * A function of the program that no root leads to may have a caller that was missed, so it is not taken for dead.
     * Those that no function calls come first; what is then left is recursion that nothing enters.
     */
    static void markUncalled(Graph graph, Predicate<Frame> isProgram) {
        Unit unit = graph.units.get(0);
        BitSet reached = new BitSet();
        graph.frames.stream().filter(frame -> !frame.roots.isEmpty()).forEach(root -> reach(root, reached));
        for (boolean onlyHeads : List.of(true, false)) {
            for (Frame frame : graph.framesOf(unit)) {
                boolean wanted = !reached.get(frame.id) && (!onlyHeads || isHead(frame));
                if (wanted && isProgram.test(frame) && !isThunk(unit.program(), frame)) {
                    frame.roots.add(Root.UNCALLED);
                    reach(frame, reached);
                }
            }
        }
    }

    private static boolean isHead(Frame frame) {
        return frame.callers.stream().allMatch(caller -> caller.frame.isJunction());
    }

    private static void reach(Frame root, BitSet reached) {
        Deque<Frame> pending = new ArrayDeque<>(List.of(root));
        reached.set(root.id);
        while (!pending.isEmpty()) {
            for (Site site : pending.pop().sites) {
                for (Frame callee : site.callees) {
                    if (!reached.get(callee.id)) {
                        reached.set(callee.id);
                        pending.push(callee);
                    }
                }
            }
        }
    }

    private static boolean isThunk(Program program, Frame frame) {
        return program.code()
                .workers()
                .with(tools -> program.code().isThunk(frame.function().entry(), tools));
    }
}
