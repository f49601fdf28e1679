package org.landfall.internal;

import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.landfall.Analysis;
import org.landfall.cfg.model.Program;

/** Gives the lifter the program behind an {@link Analysis}, which has no public way to it. */
public final class ProgramAccess {
    private static volatile @Nullable Function<Analysis, Program> accessor;

    private ProgramAccess() {}

    /** {@link Analysis} calls this as it is initialised, so before there can be an instance. */
    public static void provide(Function<Analysis, Program> programOf) {
        accessor = programOf;
    }

    public static Program of(Analysis analysis) {
        return Objects.requireNonNull(accessor).apply(analysis);
    }
}
