package org.landfall.calls.traced;

import java.util.ArrayList;
import java.util.List;
import org.landfall.calls.classes.ClassTree;
import org.landfall.calls.classes.UntypedHierarchies;
import org.landfall.calls.classes.VirtualTable;
import org.landfall.calls.points.Solver;
import org.landfall.calls.points.Trace;
import org.landfall.calls.points.TracedFile;
import org.landfall.image.Libraries;
import org.landfall.support.Lazy;

/**
 * The pointers of a program and its libraries, traced together. It is large, and is dropped once targets are chosen.
 */
public record Tracing(List<TracedFile> files, ClassTree tree, Lazy<Trace> trace) {
    public static Tracing of(List<TracedFile> files, Libraries.Binding binding) {
        List<VirtualTable> tables = new ArrayList<>();
        List<List<VirtualTable>> untyped = new ArrayList<>();
        for (TracedFile file : files) {
            tables.addAll(file.tables.all());
            untyped.addAll(UntypedHierarchies.of(file.tables, file.facts, file.program));
        }
        return new Tracing(files, new ClassTree(tables, untyped), new Lazy<>(() -> Solver.solve(files, binding)));
    }
}
