package org.landfall.exceptions;

import org.landfall.calls.IndirectTargets;
import org.landfall.cfg.Program;
import org.landfall.elf.Image;
import org.landfall.runtime.Behaviours;

/** One file of the program under analysis. Units compare by identity. */
public final class Unit {
    private final Program program;
    private final IndirectTargets targets;
    private final boolean followsExceptions;

    public Unit(Program program, IndirectTargets targets) {
        this(program, targets, true);
    }

    /** Unless {@code followsExceptions}, nothing in the unit throws. */
    public Unit(Program program, IndirectTargets targets, boolean followsExceptions) {
        this.followsExceptions = followsExceptions;
        this.program = program;
        this.targets = targets;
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

    public Image image() {
        return program.image();
    }

    public Behaviours behaviours() {
        return program.code().behaviours();
    }
}
