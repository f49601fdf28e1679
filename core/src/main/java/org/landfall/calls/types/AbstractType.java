package org.landfall.calls.types;

import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.landfall.dwarf.DataType;

/**
 * One type that a machine word may have: an element of the domain of type inference. Where it has an offset, that
 * stands for {@code offset + n * stride} for any n.
 *
 * @param field for {@link Kind#CALLABLE}, the member or variable that it was loaded from, or empty
 */
public record AbstractType(Kind kind, @Nullable DataType about, String field, long offset, long stride) {
    public static final AbstractType UNKNOWN = of(Kind.UNKNOWN, 0);
    public static final AbstractType DATA = of(Kind.DATA, 0);
    public static final AbstractType NULL = of(Kind.NUMBER, 0);

    private static final long CELL = 1;

    public enum Kind {
        /** Nothing is known of it, not even whether the source gives it a function type. */
        UNKNOWN,
        /** The source gives it a type that tells nothing, such as {@code long} or {@code void *}. */
        DATA,
        NUMBER,
        ADDRESS,
        /** The address of a function or import; the offset is its entry. */
        FUNCTION,
        /** An address in the frame, counted from the canonical frame address. */
        STACK,
        /** An address in an object of the type. */
        VIEW,
        /** A pointer to a function of the type. */
        CALLABLE,
        /** An address in the vtable of the class or of a subclass. */
        VTABLE,
        /** What such a vtable holds at the offset. */
        VIRTUAL,
        /** The distance from an object to its virtual base of the type. */
        BASE_OFFSET
    }

    public static AbstractType of(Kind kind, long offset) {
        return new AbstractType(kind, null, "", offset, 0);
    }

    public static AbstractType of(Kind kind, DataType type, long offset) {
        return new AbstractType(kind, type, "", offset, 0);
    }

    public static AbstractType callable(DataType function, String field) {
        return new AbstractType(Kind.CALLABLE, function, field, 0, 0);
    }

    public DataType type() {
        return Objects.requireNonNull(about);
    }

    public boolean isVague() {
        return kind == Kind.UNKNOWN || kind == Kind.DATA;
    }

    public boolean isNull() {
        return kind == Kind.NUMBER && offset == 0 && stride == 0;
    }

    public boolean isCode() {
        return kind == Kind.FUNCTION || kind == Kind.CALLABLE;
    }

    public boolean isMemberPointer() {
        return kind == Kind.CALLABLE && type().signature().isMethod();
    }

    /** The vtable cell that this pointer to a member selects, if the member is virtual. */
    public AbstractType asCell() {
        return new AbstractType(kind, about, field, CELL, 0);
    }

    public boolean isCell() {
        return kind == Kind.CALLABLE && offset == CELL;
    }

    public boolean canBeCalled() {
        return isCode() || kind == Kind.VIRTUAL;
    }

    public boolean isCastMark() {
        return kind == Kind.CALLABLE && field.equals(Holder.CAST);
    }

    public boolean isPointer() {
        return kind == Kind.ADDRESS || kind == Kind.STACK || kind == Kind.VIEW || kind == Kind.VTABLE;
    }

    public AbstractType plus(long distance, long step) {
        return new AbstractType(kind, about, field, offset + distance, gcd(stride, step));
    }

    @SuppressWarnings("ReferenceEquality") // There is one object for each type.
    boolean hasSameBase(AbstractType other) {
        return kind == other.kind && about == other.about;
    }

    public boolean covers(AbstractType other) {
        if (stride == 0) {
            return equals(other);
        }
        return hasSameBase(other) && other.stride % stride == 0 && (other.offset - offset) % stride == 0;
    }

    /** Spelled out, since joins spend most of their time here. */
    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof AbstractType option
                && offset == option.offset
                && stride == option.stride
                && hasSameBase(option)
                && field.equals(option.field);
    }

    @Override
    public int hashCode() {
        return 31 * (31 * Long.hashCode(offset) + Objects.hashCode(about)) + kind.ordinal();
    }

    private static long gcd(long first, long second) {
        long divisor = first;
        for (long rest = second; rest != 0; ) {
            long next = divisor % rest;
            divisor = rest;
            rest = next;
        }
        return divisor == Long.MIN_VALUE ? 1 : Math.abs(divisor);
    }
}
