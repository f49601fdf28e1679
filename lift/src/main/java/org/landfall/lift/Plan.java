package org.landfall.lift;

import java.util.ArrayList;
import java.util.List;
import org.landfall.cfg.Program;
import org.landfall.elf.Hex;
import org.landfall.elf.Image;
import org.landfall.elf.Sorted;

/** What all writers share. It does not change once it is made. */
final class Plan {
    final Program program;
    final Image image;
    final Linkage linkage;
    final long[] taken;
    final List<Routine> routines;
    final Liveness liveness;

    Plan(Program program) {
        this.program = program;
        image = program.image();
        linkage = new Linkage(image);
        taken = TakenAddresses.of(program);
        routines = program.code()
                .workers()
                .map(program.functions(), (tools, function) -> new Routine(program, function, tools));
        boolean[] isTaken = new boolean[routines.size()];
        for (long address : taken) {
            if (program.indexOf(address) >= 0) {
                isTaken[program.indexOf(address)] = true;
            }
        }
        liveness = new Liveness(routines);
        liveness.solve(isTaken);
    }

    /** What may go wrong, but cannot be refused because it is mostly harmless. */
    List<String> doubts() {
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
