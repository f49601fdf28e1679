package org.landfall.rtti;

import java.util.List;

/** One C++ type. A {@link Types} has a single instance for each, so types compare by identity. */
public final class Type {
    /** What a type's descriptor says about it. */
    public sealed interface Shape {}

    /** A type whose descriptor is in a file that was not read. It may be a class with any bases. */
    public record Opaque() implements Shape {}

    /** A fundamental, enumeration, array or function type: it matches only itself. */
    public record Simple(boolean isFunction) implements Shape {}

    public record ClassType(List<Base> bases) implements Shape {}

    public record Pointer(int qualifiers, Type pointee) implements Shape {}

    public record MemberPointer(int qualifiers, Type pointee, Type owner) implements Shape {}

    public record Base(Type type, boolean isPublic, boolean isVirtual) {}

    private final int id;
    private final String name;
    private Shape shape = new Opaque();

    Type(int id, String name) {
        this.id = id;
        this.name = name;
    }

    /** A small number, unique within its {@link Types}. */
    public int id() {
        return id;
    }

    /** The mangled name, as {@code std::type_info::name} gives it, or {@code "*"} for the unknown type. */
    public String name() {
        return name;
    }

    public Shape shape() {
        return shape;
    }

    void define(Shape definition) {
        shape = definition;
    }

    public boolean isUnknown() {
        return id == 0;
    }

    @Override
    public String toString() {
        return name;
    }
}
