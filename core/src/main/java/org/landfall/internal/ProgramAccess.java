package org.landfall.internal;

import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.model.Program;

/** Lets the project's other modules reach the program behind a public analysis, which has no public way to it. */
public final class ProgramAccess {
    private static volatile @Nullable Function<Object, Program> accessor;

    private ProgramAccess() {}

    /** The class of the analysis calls this as it is initialised, so before there can be an instance. */
    public static void provide(Function<Object, Program> programOfAnalysis) {
        accessor = programOfAnalysis;
    }

    public static Program of(Object analysis) {
        return Objects.requireNonNull(accessor).apply(analysis);
    }
}
