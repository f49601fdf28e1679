package org.landfall.exceptions.abi;

import java.util.Objects;
import java.util.Set;
import org.landfall.calls.IndirectTargets;
import org.landfall.calls.traced.SiteChooser;
import org.landfall.cfg.machine.Workers;
import org.landfall.cfg.model.Program;
import org.landfall.image.Image;
import org.landfall.image.Layout;
import org.landfall.rtti.Match;
import org.landfall.rtti.Type;
import org.landfall.runtime.FunctionModels;
import org.landfall.runtime.Origin;
import org.landfall.runtime.RuntimeLibraries;
import org.landfall.support.Lazy;

/** One file of the program under analysis. Modules compare by identity. */
public final class LoadedModule {
    private final Program program;
    private final IndirectTargets targets;
    private final boolean followsExceptions;
    private final Lazy<Set<CxxRuntime>> cxxRuntimes;

    /** Whether the file is one of the C or C++ runtime. */
    public final boolean isRuntimeLibrary;

    /** Whether the unwinder finds none of the file's call frames: it has no index of them, and does not register them. */
    public final boolean hidesCallFrames;

    /** Unless {@code followsExceptions}, nothing in the module throws. */
    public LoadedModule(Program program, IndirectTargets targets, boolean followsExceptions) {
        this.followsExceptions = followsExceptions;
        this.program = program;
        this.targets = targets;
        isRuntimeLibrary = RuntimeLibraries.isRuntime(program.image());
        hidesCallFrames = lacksIndex(program.image());
        cxxRuntimes = new Lazy<>(() -> CxxRuntime.possibleFor(program.image()));
    }

    private static boolean lacksIndex(Image image) {
        return !image.header().neededLibraries().isEmpty()
                && image.layout().find(Layout.Landmark.CALL_FRAME_INDEX) == null
                && image.imports().symbols().stream()
                        .noneMatch(symbol -> symbol.name().startsWith("__register_frame"));
    }

    /** The same module, with likely targets. */
    public LoadedModule withTracing(SiteChooser chooser) {
        return new LoadedModule(program, targets.withTracing(chooser), followsExceptions);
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

    /** The runtime that reads the module's tables; libstdc++ if that is not known. */
    public CxxRuntime cxxRuntime() {
        return cxxRuntimes.get().iterator().next();
    }

    /** Whether a handler of this module takes a type, under each runtime that it may run with. */
    Match catches(Type handler, Type thrown) {
        Match match = null;
        for (CxxRuntime runtime : cxxRuntimes.get()) {
            Match answer = runtime.matching().catches(handler, thrown);
            match = match == null ? answer : match.orElse(answer);
        }
        return Objects.requireNonNull(match);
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
