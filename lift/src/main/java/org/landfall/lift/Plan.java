package org.landfall.lift;

import java.util.List;
import org.landfall.cfg.Program;
import org.landfall.elf.Image;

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
}
