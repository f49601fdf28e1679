package org.landfall.calls.facts;

import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.facts.Source.Kind;
import org.landfall.support.Worklist;

/**
 * A value that may be a pointer: its source plus {@code offset}, plus any multiple of {@code stride}. A negative stride
 * walks downwards.
 */
public record Pointer(Source source, long offset, int stride) {
    public static final Pointer NOTHING = new Pointer(Source.NOTHING, 0, 0);
    /** The stride of an index of which nothing is known. Most such count the characters of a string. */
    public static final int ANY_STRIDE = 1;

    static Pointer to(Source source) {
        return new Pointer(source, 0, 0);
    }

    static Pointer number(long value) {
        return new Pointer(Source.NUMBER, value, 0);
    }

    static Pointer eitherNumber(long first, long second) {
        long distance = second - first;
        return distance == (short) distance && distance != 0
                ? new Pointer(Source.TWO_NUMBERS, first, (int) distance)
                : multipleOf(commonFactor(Math.abs(first), Math.abs(second)));
    }

    static Pointer address(long address) {
        return new Pointer(Source.ADDRESS, address, 0);
    }

    /** A number of which only a factor is known. */
    static Pointer multipleOf(long factor) {
        long size = Math.abs(factor);
        return size <= 1 || size > Short.MAX_VALUE ? NOTHING : new Pointer(Source.NOTHING, 0, (int) size);
    }

    public boolean is(Kind kind) {
        return source.kind == kind;
    }

    /** Whether it is the value of a source of this kind, unchanged. */
    public boolean isExactly(Kind kind) {
        return source.kind == kind && offset == 0 && stride == 0;
    }

    /** Whether it is the parameter at {@code position}, unchanged. */
    public boolean isParameter(int position) {
        return isExactly(Kind.PARAMETER) && source.number == position;
    }

    public boolean mayPoint() {
        return source.kind != Kind.NOTHING && source.kind != Kind.NUMBER && source.kind != Kind.TWO_NUMBERS;
    }

    /** What a number is known to be a multiple of; 0 for zero. */
    public long factor() {
        return switch (source.kind) {
            case NUMBER, TWO_NUMBERS -> commonFactor(Math.abs(offset), Math.abs(stride));
            case NOTHING -> Math.max(1, stride);
            default -> 1;
        };
    }

    public Pointer plus(long distance) {
        return distance == 0 ? this : new Pointer(source, offset + distance, stride);
    }

    /** Any element of an array that starts here. */
    public Pointer indexed(int elementSize) {
        return new Pointer(source, offset, stride == 0 ? elementSize : stride);
    }

    /** The values that it can be, with joins taken apart. A loop's steps are left out. */
    public List<Pointer> choices() {
        if (!is(Kind.JOIN)) {
            return List.of(this);
        }
        Set<Source> seen = new HashSet<>();
        List<Pointer> all = Worklist.reach(List.of(this), (each, next) -> {
            if (each.is(Kind.JOIN) && seen.add(each.source)) {
                each.source.inputs.forEach(input -> next.accept(input.plus(each.offset)));
            }
        });
        return all.stream().filter(each -> !each.is(Kind.JOIN)).toList();
    }

    static long commonFactor(long first, long second) {
        return second == 0 ? first : commonFactor(second, first % second);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Pointer that && source == that.source && offset == that.offset && stride == that.stride;
    }

    @Override
    public int hashCode() {
        return (source.serial * 8191 + (int) offset) * 31 + stride;
    }
}
