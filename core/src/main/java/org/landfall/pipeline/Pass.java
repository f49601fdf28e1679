package org.landfall.pipeline;

import org.landfall.support.BadFileException;

/** One named stage of the analysis, with the type of its result. Passes compare by identity. */
final class Pass<R> {
    /** Computes a result from those of earlier passes. */
    interface Step<R> {
        R run(Results earlier) throws BadFileException;
    }

    /** What the pass does, in the words that a progress line shows. */
    final String name;

    final Step<R> step;

    Pass(String name, Step<R> step) {
        this.name = name;
        this.step = step;
    }

    /** A value that the passes of a list are given. */
    static <R> Pass<R> input(String name) {
        return new Pass<>(name, earlier -> {
            throw new IllegalStateException("the input '" + name + "' cannot be computed");
        });
    }
}
