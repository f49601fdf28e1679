package org.landfall;

import java.util.List;
import java.util.OptionalInt;
import java.util.OptionalLong;
import org.landfall.calls.classes.ClassInfo;
import org.landfall.demangle.Demangler;

/** A class with virtual functions, or a base of one, as the code shows it. Its methods are evidence, not proof. */
public final class RecoveredClass extends View {
    public enum MethodKind {
        CONSTRUCTOR,
        DESTRUCTOR,
        VIRTUAL,
        PLAIN
    }

    /**
     * A function of the class. One that the linker has folded with methods of other classes is left out.
     *
     * @param slot its index in the vtable, if it is virtual
     */
    public record Method(Function function, MethodKind kind, OptionalInt slot) {}

    private final Analysis analysis;
    private final ClassInfo info;

    RecoveredClass(Analysis analysis, ClassInfo info) {
        this.analysis = analysis;
        this.info = info;
    }

    /** The mangled name. Without run-time type information it is the same as {@link #name}. */
    public String type() {
        return info.type == null ? "class_" + Long.toHexString(info.tables.get(0).addressPoint) : info.type.name();
    }

    /** As source code spells it, or a name such as {@code class_4d10} that is made from the address of its vtable. */
    public String name() {
        return info.type == null ? type() : Demangler.demangleType(type());
    }

    /** For a class without run-time type information: the first vtable of the classes that it is related to. */
    public OptionalLong hierarchy() {
        return info.type == null && info.hierarchy != 0 ? OptionalLong.of(info.hierarchy) : OptionalLong.empty();
    }

    /** The direct bases. Without run-time type information, only one that a destructor shows. */
    public List<RecoveredClass> bases() {
        return info.bases.stream()
                .map(base -> new RecoveredClass(analysis, base))
                .toList();
    }

    /** The address points, the primary one first. A base whose vtable is not in the file has none. */
    public long[] vtables() {
        return info.tables.stream().mapToLong(table -> table.addressPoint).toArray();
    }

    /** Those that the class defines, by kind and slot. */
    public List<Method> methods() {
        return info.methods.stream().map(this::view).toList();
    }

    private Method view(ClassInfo.Method method) {
        MethodKind kind =
                switch (method.role()) {
                    case CONSTRUCTOR -> MethodKind.CONSTRUCTOR;
                    case DESTRUCTOR -> MethodKind.DESTRUCTOR;
                    case VIRTUAL -> MethodKind.VIRTUAL;
                    case PLAIN -> MethodKind.PLAIN;
                };
        return new Method(
                analysis.functionAt(method.entry()).orElseThrow(),
                kind,
                method.slot() < 0 ? OptionalInt.empty() : OptionalInt.of(method.slot()));
    }

    @Override
    Object key() {
        return info;
    }
}
