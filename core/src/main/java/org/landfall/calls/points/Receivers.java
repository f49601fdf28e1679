package org.landfall.calls.points;

import java.util.HashMap;
import java.util.Map;
import org.landfall.calls.classes.VirtualTable;
import org.landfall.calls.facts.Pointer;
import org.landfall.calls.points.Constraints.Value;
import org.landfall.image.Relocation;

/**
 * Gives virtual functions their objects: whatever a vtable is stored in can be {@code this} in each of its functions.
 */
final class Receivers {
    private final Solver solver;
    private final Map<VirtualTable, PointsTo> objects = new HashMap<>();

    Receivers(Solver solver) {
        this.solver = solver;
    }

    /** Notes that {@code value} is stored at {@code address}. */
    void addObjects(Value address, Place value) {
        VirtualTable table = value.table;
        if (table != null) {
            PointsTo objects = objectsOf(table);
            solver.constraints.forEach(address, place -> {
                if (solver.places.isWritable(place)) {
                    solver.places.holdsVtable(place);
                    solver.network.add(objects, place);
                }
            });
        }
    }

    /** The objects that need no constructor. */
    void addStaticObjects() {
        for (TracedFile file : solver.files) {
            for (Relocation relocation : file.image().relocations().all()) {
                VirtualTable table =
                        relocation.kind() == Relocation.Kind.POINTER ? file.tables.at(relocation.value()) : null;
                if (table != null && !file.image().layout().constant().contains(relocation.address())) {
                    solver.network.add(objectsOf(table), solver.places.at(file, relocation.address()));
                }
            }
        }
    }

    /** One object for each class of which none has been seen, since other files may make them. */
    void addUnseenObjects() {
        for (TracedFile file : solver.files) {
            for (VirtualTable table : file.tables.all()) {
                if (objectsOf(table).size == 0) {
                    Place object = solver.places.allocate(Pointer.NOTHING);
                    solver.network.add(solver.places.stored(object), solver.places.at(file, table.addressPoint));
                    solver.network.add(objectsOf(table), object);
                }
            }
        }
    }

    private PointsTo objectsOf(VirtualTable table) {
        PointsTo known = objects.get(table);
        if (known == null) {
            known = new PointsTo();
            objects.put(table, known);
            for (int slot = 0; slot < table.size(); slot++) {
                Procedure method = solver.procedures.at(solver.files.get(table.module), table.function(slot));
                if (method != null && method.facts.sourceCount() > 0) {
                    solver.network.copy(known, solver.shared(method).parameter(objectPosition(method)));
                }
            }
        }
        return known;
    }

    /** The position of {@code this}, or -1 if the function is in no vtable. */
    int positionIn(Procedure procedure) {
        return procedure.file.tables.holding(procedure.facts.function().entry()).isEmpty()
                ? -1
                : objectPosition(procedure);
    }

    private static int objectPosition(Procedure method) {
        return method.facts.objectPosition(method.file.program.code().abi());
    }
}
