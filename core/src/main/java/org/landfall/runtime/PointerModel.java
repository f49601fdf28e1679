package org.landfall.runtime;

import java.util.List;

/**
 * What a library function does with pointers. {@code pointers.txt} explains each property.
 *
 * @param size for a function that {@code allocates}, the argument that gives the size, or -1
 * @param returned the argument that it returns, or -1
 */
public record PointerModel(boolean allocates, int size, int returned, boolean copies, boolean frees, List<Link> links) {
    /** The function stores argument {@code value} in word {@code word} of what argument {@code holder} points to. */
    public record Link(int holder, int word, int value) {}

    /** A function that returns new memory of the size in an argument. */
    public static PointerModel allocator(int size) {
        return new PointerModel(true, size, -1, false, false, List.of());
    }
}
