package org.landfall.exceptions;

import java.util.Arrays;
import java.util.BitSet;
import org.jspecify.annotations.Nullable;

/** An immutable set of type ids. An operation that changes nothing returns its operand, so equal sets are shared. */
public final class TypeSet {
    public static final TypeSet EMPTY = new TypeSet(new long[0]);

    /** Never ends in a zero word. */
    private final long[] words;

    private TypeSet(long[] words) {
        this.words = words;
    }

    public static TypeSet of(int id) {
        long[] words = new long[id / Long.SIZE + 1];
        words[id / Long.SIZE] = 1L << id;
        return new TypeSet(words);
    }

    static TypeSet of(BitSet ids) {
        return ids.isEmpty() ? EMPTY : new TypeSet(ids.toLongArray());
    }

    public boolean isEmpty() {
        return words.length == 0;
    }

    public boolean contains(int id) {
        return id / Long.SIZE < words.length && (words[id / Long.SIZE] >>> id & 1) != 0;
    }

    @SuppressWarnings("ReferenceEquality") // Only a shortcut.
    public boolean containsAll(TypeSet other) {
        if (this == other) {
            return true;
        } else if (other.words.length > words.length) {
            return false;
        }
        for (int index = 0; index < other.words.length; index++) {
            if ((other.words[index] & ~words[index]) != 0) {
                return false;
            }
        }
        return true;
    }

    public TypeSet union(TypeSet other) {
        if (containsAll(other)) {
            return this;
        } else if (other.containsAll(this)) {
            return other;
        }
        BitSet ids = bits();
        ids.or(other.bits());
        return of(ids);
    }

    public TypeSet intersect(TypeSet other) {
        if (other.containsAll(this)) {
            return this;
        } else if (containsAll(other)) {
            return other;
        }
        BitSet ids = bits();
        ids.and(other.bits());
        return of(ids);
    }

    public TypeSet without(TypeSet other) {
        if (isEmpty() || other.isEmpty()) {
            return this;
        }
        BitSet ids = bits();
        ids.andNot(other.bits());
        return of(ids);
    }

    /** In ascending order. */
    public int[] ids() {
        return bits().stream().toArray();
    }

    private BitSet bits() {
        return BitSet.valueOf(words);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof TypeSet set && Arrays.equals(words, set.words);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(words);
    }
}
