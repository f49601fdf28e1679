package org.landfall.exceptions.link;

import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.landfall.cfg.model.Program;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Graph;
import org.landfall.exceptions.graph.Root;
import org.landfall.image.Image;
import org.landfall.image.Symbol;
import org.landfall.rtti.StandardVirtuals;
import org.landfall.runtime.Origin;

/** Marks the frames that the loader, the C library or an unknown program can start. */
final class Roots {
    private Roots() {}

    static void mark(Linker linker) {
        Graph graph = linker.graph;
        for (LoadedModule module : graph.modules) {
            Program program = module.program();
            add(linker, module, LongStream.of(module.image().initialisers()), Root.INITIALISER);
            add(linker, module, LongStream.of(program.code().survey().pointers().resolvers()), Root.INITIALISER);
            add(linker, module, LongStream.of(module.image().finalisers()), Root.AT_EXIT);
            LongStream.of(module.image().finalisers())
                    .forEach(entry -> linker.register(Registry.EXIT_HANDLERS, linker.frameOf(module, entry)));
            addThreads(linker, module, linker.junctions.virtualsOf(module).threadEntries());
        }
        LoadedModule main = graph.modules.get(0);
        if (main.image().header().library()) {
            linker.addRoot(linker.junctions.anyFunction, Root.CALLBACK);
            Stream<Symbol> exports = main.image().symbols().all().stream().filter(Symbol::exported);
            add(linker, main, exports.mapToLong(Symbol::address), Root.EXPORT);
        }
        add(linker, main, defaultTerminateHandlers(main), Root.CALLBACK);
        add(linker, main, LongStream.of(main.program().main()), Root.MAIN);
        add(linker, main, LongStream.of(main.image().header().entry()), Root.ENTRY_POINT);
    }

    /**
     * A C++ runtime that is linked in starts with a handler of its own in a variable. That rethrows to name the type.
     */
    private static LongStream defaultTerminateHandlers(LoadedModule module) {
        Image image = module.image();
        return LongStream.of(module.program().code().survey().pointers().slots())
                .filter(slot -> !image.layout().constant().contains(slot))
                .map(slot -> image.pointerAt(slot).orElse(0))
                .filter(entry -> module.models().originOf(entry) == Origin.CXX_RUNTIME
                        && !module.program().returns(entry));
    }

    /** Without descriptors, any table that looks like the vtable of a thread's state may be one. */
    static void addPossibleThreads(Linker linker, LoadedModule module) {
        StandardVirtuals virtuals = linker.junctions.virtualsOf(module);
        for (long entry : virtuals.untypedThreadEntries()) {
            Frame frame = linker.frameOf(module, entry);
            if (frame != null
                    && !virtuals.threadEntries().isEmpty()
                    && !frame.roots().contains(Root.THREAD)) {
                frame.markDoubtfulThread();
            }
            linker.addRoot(frame, Root.THREAD);
        }
    }

    private static void addThreads(Linker linker, LoadedModule module, Set<Long> entries) {
        add(linker, module, entries.stream().mapToLong(Long::longValue), Root.THREAD);
    }

    private static void add(Linker linker, LoadedModule module, LongStream entries, Root root) {
        entries.forEach(entry -> linker.addRoot(linker.frameOf(module, entry), root));
    }

    /**
     * A function of the program that no root leads to may have a caller that was missed, so it is not taken for dead.
     * Those that no function calls come first; what is then left is recursion that nothing enters.
     */
    static void markUncalled(Graph graph, Predicate<Frame> isProgram) {
        LoadedModule module = graph.modules.get(0);
        BitSet reached = new BitSet();
        graph.frames.stream().filter(frame -> !frame.roots().isEmpty()).forEach(root -> graph.reach(root, reached));
        for (boolean onlyHeads : List.of(true, false)) {
            for (Frame frame : graph.framesOf(module)) {
                boolean wanted = !reached.get(frame.id()) && (!onlyHeads || isHead(frame));
                if (wanted && isProgram.test(frame) && !isThunk(module.program(), frame)) {
                    frame.roots().add(Root.UNCALLED);
                    graph.reach(frame, reached);
                }
            }
        }
    }

    private static boolean isHead(Frame frame) {
        return frame.callers().stream().allMatch(caller -> caller.frame().isJunction());
    }

    private static boolean isThunk(Program program, Frame frame) {
        return program.code()
                .workers()
                .with(worker -> program.code().isThunk(frame.function().entry(), worker));
    }
}
