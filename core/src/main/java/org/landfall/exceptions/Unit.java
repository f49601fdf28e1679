package org.landfall.exceptions;

import org.landfall.calls.IndirectTargets;
import org.landfall.cfg.Program;
import org.landfall.elf.DynamicTable;
import org.landfall.elf.Image;
import org.landfall.runtime.Behaviours;
import org.landfall.runtime.Origin;

/** One file of the program under analysis. Units compare by identity. */
public final class Unit {
    private final Program program;
    private final IndirectTargets targets;
    private final boolean followsExceptions;

    /** Whether the file is one of the C or C++ runtime, by its name. */
    final boolean isRuntimeLibrary;

    public Unit(Program program, IndirectTargets targets) {
        this(program, targets, true);
    }

    /** Unless {@code followsExceptions}, nothing in the unit throws. */
    public Unit(Program program, IndirectTargets targets, boolean followsExceptions) {
        this.followsExceptions = followsExceptions;
        this.program = program;
        this.targets = targets;
        isRuntimeLibrary =
                program.image().dynamic().strings(DynamicTable.SONAME).stream().anyMatch(Behaviours::isRuntime);
    }

    public Program program() {
        return program;
    }

    public IndirectTargets targets() {
        return targets;
    }

    boolean followsExceptions() {
        return followsExceptions;
    }

    /** Whose code a function is. {@code program} is the file that is asked about, even if that is a runtime library. */
    public Origin originOf(long entry, Unit program) {
        return this != program && isRuntimeLibrary
                ? Origin.CXX_RUNTIME
                : behaviours().originOf(entry);
    }

    public Image image() {
        return program.image();
    }

    public Behaviours behaviours() {
        return program.code().behaviours();
    }
}
