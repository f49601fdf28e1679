package org.landfall.exceptions.abi;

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
        long[] result = Arrays.copyOf(words, Math.max(words.length, other.words.length));
        for (int index = 0; index < other.words.length; index++) {
            result[index] |= other.words[index];
        }
        return new TypeSet(result);
    }

    public TypeSet intersect(TypeSet other) {
        if (other.containsAll(this)) {
            return this;
        } else if (containsAll(other)) {
            return other;
        } else if (!overlaps(other)) {
            return EMPTY;
        }
        long[] result = new long[Math.min(words.length, other.words.length)];
        for (int index = 0; index < result.length; index++) {
            result[index] = words[index] & other.words[index];
        }
        return trimmed(result);
    }

    public TypeSet without(TypeSet other) {
        if (!overlaps(other)) {
            return this;
        } else if (other.containsAll(this)) {
            return EMPTY;
        }
        long[] result = words.clone();
        for (int index = 0; index < Math.min(words.length, other.words.length); index++) {
            result[index] &= ~other.words[index];
        }
        return trimmed(result);
    }

    public boolean overlaps(TypeSet other) {
        for (int index = 0; index < Math.min(words.length, other.words.length); index++) {
            if ((words[index] & other.words[index]) != 0) {
                return true;
            }
        }
        return false;
    }

    /** At least one of the words is not zero. */
    private static TypeSet trimmed(long[] words) {
        int length = words.length;
        while (words[length - 1] == 0) {
            length--;
        }
        return new TypeSet(length == words.length ? words : Arrays.copyOf(words, length));
    }

    /** In ascending order. */
    public int[] ids() {
        int count = 0;
        for (long word : words) {
            count += Long.bitCount(word);
        }
        int[] ids = new int[count];
        int next = 0;
        for (int index = 0; index < words.length; index++) {
            for (long rest = words[index]; rest != 0; rest &= rest - 1) {
                ids[next++] = index * Long.SIZE + Long.numberOfTrailingZeros(rest);
            }
        }
        return ids;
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
