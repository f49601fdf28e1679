package org.landfall.support;

import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A value that is read once, when it is first asked for. If it is damaged, every request fails in the same way. */
public final class Lazy<T> {
    private final Supplier<T> reader;
    private volatile @Nullable T value;
    private @Nullable MalformedException failure;

    public Lazy(Supplier<T> reader) {
        this.reader = reader;
    }

    public T get() {
        T known = value;
        return known != null ? known : read();
    }

    private synchronized T read() {
        T known = value;
        if (failure != null) {
            throw failure;
        } else if (known == null) {
            // Stands while the reader runs, for a structure that leads back to itself.
            failure = new MalformedException("a structure depends on itself");
            try {
                known = reader.get();
            } catch (RuntimeException | Error problem) {
                failure = problem instanceof MalformedException damage ? damage : null;
                throw problem;
            }
            failure = null;
            value = known;
        }
        return known;
    }
}
