package org.landfall.lift.plan;

import java.util.ArrayList;
import java.util.List;
import org.landfall.cfg.model.Program;
import org.landfall.image.Image;
import org.landfall.lift.image.CodeAddresses;
import org.landfall.lift.image.Linkage;
import org.landfall.support.Hex;
import org.landfall.support.Sorted;

/** The whole-program results that all writers share. It does not change once it is made. */
public final class LiftPlan {
    public final Program program;
    public final Image image;
    public final Linkage linkage;
    /** The address-taken code addresses, sorted. */
    public final long[] taken;

    public final List<Routine> routines;
    public final Liveness liveness;

    public LiftPlan(Program program) {
        this.program = program;
        image = program.image();
        linkage = new Linkage(image);
        taken = CodeAddresses.of(program);
        routines = program.code()
                .workers()
                .map(program.functions(), (worker, function) -> new Routine(program, function, worker));
        liveness = new Liveness(routines);
        liveness.solve(taken);
    }

    /** Warnings about constructs that may be lifted wrongly, but are too often harmless to refuse. */
    public List<String> doubts() {
        List<String> doubts = new ArrayList<>();
        if (program.code().survey().padsCoverTraps()) {
            doubts.add("an exception that a signal handler throws will not be caught in lifted code");
        }
        for (Routine routine : routines) {
            long entry = routine.function.entry();
            if (Sorted.contains(taken, entry) && (routine.parameters() & Slots.WIDE_ARGUMENTS) != 0) {
                doubts.add("the function at " + Hex.of(entry)
                        + " may take 256-bit vectors, of which a call through a pointer passes only the lower halves");
            }
        }
        return doubts;
    }
}
