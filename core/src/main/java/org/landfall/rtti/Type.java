package org.landfall.rtti;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One C++ type. Two descriptors of one name are two types unless the loader makes them one, so types compare by
 * identity, and {@link Matching} says which the runtime takes for the same.
 */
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

    /** A direct base, which lies {@code offset} bytes into the object unless it is virtual. */
    public record Base(Type type, boolean isPublic, boolean isVirtual, long offset) {
        /** A public base at the start of the object. */
        Base(Type type) {
            this(type, true, false, 0);
        }
    }

    /**
     * Where a descriptor and its name are. Each is a file and an address, or empty for a symbol that all files share.
     *
     * @param isInternal whether GCC has marked the name as that of a type with internal linkage
     */
    record Identity(String descriptor, String name, boolean isInternal) {}

    private final int id;
    private final String name;
    private Shape shape = new Opaque();

    /** Null while the type is known by name alone. */
    @Nullable
    Identity identity;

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

    boolean isInternal() {
        return identity != null && identity.isInternal();
    }

    public boolean isUnknown() {
        return id == 0;
    }

    @Override
    public String toString() {
        return name;
    }
}
