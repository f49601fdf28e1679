package org.landfall.calls.facts;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The words of the stack and of vector registers whose values are known, by a key, in order. */
final class KnownWords {
    /** The key of the first word of a vector register. Those below are offsets in the stack. */
    static final int VECTORS = 1 << 29;

    private static final int MAX_SIZE = 256;

    private int[] keys;
    private Pointer[] values;
    private int size;

    KnownWords(int capacity) {
        keys = new int[capacity + 1];
        values = new Pointer[capacity + 1];
    }

    KnownWords(KnownWords other) {
        size = other.size;
        keys = Arrays.copyOf(other.keys, size + 2);
        values = Arrays.copyOf(other.values, size + 2);
    }

    /** Whether both have the very same values. */
    @SuppressWarnings("ReferenceEquality") // Only a shortcut.
    boolean isSameAs(KnownWords other) {
        for (int index = 0; index < size && size == other.size; index++) {
            if (keys[index] != other.keys[index] || values[index] != other.values[index]) {
                return false;
            }
        }
        return size == other.size;
    }

    /** Adds a key above all others. */
    void append(int key, Pointer value) {
        if (size < MAX_SIZE) {
            insert(size, key, value);
        }
    }

    int size() {
        return size;
    }

    int key(int index) {
        return keys[index];
    }

    Pointer value(int index) {
        return values[index];
    }

    /** The index of the first slot whose key is at least {@code key}. */
    int from(long key) {
        int found =
                Arrays.binarySearch(keys, 0, size, (int) Math.max(Integer.MIN_VALUE, Math.min(Integer.MAX_VALUE, key)));
        return found >= 0 ? found : -found - 1;
    }

    @Nullable
    Pointer get(long key) {
        int index = from(key);
        return index < size && keys[index] == key ? values[index] : null;
    }

    void put(long key, Pointer value) {
        int index = from(key);
        if (index < size && keys[index] == key) {
            values[index] = value;
        } else if (size < MAX_SIZE && key == (int) key) {
            insert(index, (int) key, value);
        }
    }

    private void insert(int index, int key, Pointer value) {
        if (size == keys.length) {
            keys = Arrays.copyOf(keys, 2 * size);
            values = Arrays.copyOf(values, 2 * size);
        }
        System.arraycopy(keys, index, keys, index + 1, size - index);
        System.arraycopy(values, index, values, index + 1, size - index);
        keys[index] = key;
        values[index] = value;
        size++;
    }

    void removeAt(int index) {
        cut(index, index + 1);
    }

    /** Forgets the keys from {@code start} up to {@code end}. */
    void remove(long start, long end) {
        cut(from(start), from(end));
    }

    private void cut(int first, int end) {
        if (first < end) {
            System.arraycopy(keys, end, keys, first, size - end);
            System.arraycopy(values, end, values, first, size - end);
            size -= end - first;
        }
    }
}
