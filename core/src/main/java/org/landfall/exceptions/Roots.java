package org.landfall.exceptions;

import org.jspecify.annotations.Nullable;
import org.landfall.cfg.Program;
import org.landfall.elf.Symbol;

/** Marks the frames that the loader, the C library or an unknown program can start. */
final class Roots {
    private Roots() {}

    static void mark(Graph graph, Frame anyFunction) {
        for (Unit unit : graph.units) {
            markStartAndExit(graph, unit);
        }
        Unit main = graph.units.get(0);
        if (main.image().isLibrary()) {
            anyFunction.roots.add(Root.CALLBACK);
            for (Symbol symbol : main.image().symbols().all()) {
                add(symbol.exported() ? graph.frameAt(main, symbol.address()) : null, Root.EXPORT);
            }
        }
        add(graph.frameAt(main, main.program().main()), Root.MAIN);
        add(graph.frameAt(main, main.image().file().entry()), Root.ENTRY_POINT);
        markUncalled(graph, main);
    }

    private static void markStartAndExit(Graph graph, Unit unit) {
        for (long entry : unit.image().initialisers()) {
            add(graph.frameAt(unit, entry), Root.INITIALISER);
        }
        for (long entry : unit.program().code().survey().pointers().resolvers()) {
            add(graph.frameAt(unit, entry), Root.INITIALISER);
        }
        for (long entry : unit.image().finalisers()) {
            add(graph.frameAt(unit, entry), Root.AT_EXIT);
        }
    }

    /** A function without a known caller may have one that was missed, so it is not taken for dead. */
    private static void markUncalled(Graph graph, Unit unit) {
        for (Frame frame : graph.framesOf(unit)) {
            if (frame.callers.isEmpty() && frame.roots.isEmpty() && !isThunk(unit.program(), frame)) {
                frame.roots.add(Root.UNCALLED);
            }
        }
    }

    private static boolean isThunk(Program program, Frame frame) {
        return program.code()
                .workers()
                .with(tools -> program.code().isThunk(frame.function().entry(), tools));
    }

    private static void add(@Nullable Frame frame, Root root) {
        if (frame != null) {
            frame.roots.add(root);
        }
    }
}
