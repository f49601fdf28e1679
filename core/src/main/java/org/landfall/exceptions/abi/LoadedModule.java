package org.landfall.exceptions.abi;

import org.landfall.calls.IndirectTargets;
import org.landfall.cfg.machine.Workers;
import org.landfall.cfg.model.Program;
import org.landfall.image.Image;
import org.landfall.runtime.FunctionModels;
import org.landfall.runtime.Origin;

/** One file of the program under analysis. Modules compare by identity. */
public final class LoadedModule {
    private final Program program;
    private final IndirectTargets targets;
    private final boolean followsExceptions;

    /** Whether the file is one of the C or C++ runtime, by its name. */
    public final boolean isRuntimeLibrary;

    /** Unless {@code followsExceptions}, nothing in the module throws. */
    public LoadedModule(Program program, IndirectTargets targets, boolean followsExceptions) {
        this.followsExceptions = followsExceptions;
        this.program = program;
        this.targets = targets;
        isRuntimeLibrary = program.image().header().libraryNames().stream().anyMatch(FunctionModels::isRuntime);
    }

    public Program program() {
        return program;
    }

    public IndirectTargets targets() {
        return targets;
    }

    public boolean followsExceptions() {
        return followsExceptions;
    }

    /** Whose code a function is. {@code program} is the file that is asked about, even if that is a runtime library. */
    public Origin originOf(long entry, LoadedModule program) {
        return this != program && isRuntimeLibrary ? Origin.CXX_RUNTIME : models().originOf(entry);
    }

    public Image image() {
        return program.image();
    }

    public FunctionModels models() {
        return program.code().models();
    }

    public Workers workers() {
        return program.code().workers();
    }
}
