package org.landfall;

import java.util.AbstractList;
import java.util.List;
import java.util.Objects;
import java.util.RandomAccess;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** A view of an analysis. Two are equal if they show the same thing of the same analysis, however they were reached. */
abstract class View {
    /** What tells this view from others of its class. */
    abstract Object key();

    @Override
    @SuppressWarnings("EqualsGetClass") // Every view is final, and views of different classes may share a key.
    public boolean equals(@Nullable Object other) {
        return other instanceof View view && getClass() == view.getClass() && key().equals(view.key());
    }

    @Override
    public int hashCode() {
        return key().hashCode();
    }

    /** A list whose elements are built as they are read, so that a large result is never held twice. */
    static <T> List<T> list(int size, IntFunction<T> element) {
        return new LazyList<>(size, element);
    }

    private static final class LazyList<T> extends AbstractList<T> implements RandomAccess {
        private final int size;
        private final IntFunction<T> element;

        LazyList(int size, IntFunction<T> element) {
            this.size = size;
            this.element = element;
        }

        @Override
        public T get(int index) {
            return element.apply(Objects.checkIndex(index, size));
        }

        @Override
        public int size() {
            return size;
        }
    }
}
