package org.landfall.pipeline;

import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.landfall.support.BadFileException;
import org.landfall.support.Cancellation;

/** The results of the passes that have run so far. */
final class Results {
    private final Map<Pass<?>, Object> byPass = new HashMap<>();

    <R> Results with(Pass<R> input, R value) {
        byPass.put(input, value);
        return this;
    }

    /** Runs {@code passes} in order, and tells {@code progress} the name of each. */
    Results run(List<Pass<?>> passes, Consumer<String> progress) throws BadFileException {
        for (Pass<?> pass : passes) {
            progress.accept(pass.name);
            Cancellation.check();
            byPass.put(pass, pass.step.run(this));
        }
        return this;
    }

    @SuppressWarnings("unchecked") // Only a pass's own step or input is stored under it.
    <R> R of(Pass<R> pass) {
        return (R) Objects.requireNonNull(byPass.get(pass), () -> "'" + pass.name + "' is needed before it has run");
    }
}
