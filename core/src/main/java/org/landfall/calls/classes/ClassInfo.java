package org.landfall.calls.classes;

import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.rtti.Type;
import org.landfall.support.Worklist;

/** A class with virtual functions, or a base of one. Classes compare by identity. */
public final class ClassInfo {
    public enum Role {
        CONSTRUCTOR,
        DESTRUCTOR,
        VIRTUAL,
        PLAIN
    }

    /** A function of the class. Its {@code slot} is its index in the vtable, or -1 if it is not virtual. */
    public record Method(long entry, Role role, int slot) {}

    /** Null without run-time type information. */
    public final @Nullable Type type;

    public final List<ClassInfo> bases = new ArrayList<>(1);
    /** By address, so the primary one is the first. */
    public final List<VirtualTable> tables = new ArrayList<>(1);

    public final List<Method> methods = new ArrayList<>();

    /** Without a type: the first vtable of the classes that it is known to be related to. */
    public long hierarchy;

    ClassInfo(@Nullable Type type) {
        this.type = type;
    }

    /** The class itself, then its bases, the nearest first. */
    List<ClassInfo> ancestors() {
        return Worklist.reach(List.of(this), (each, next) -> each.bases.forEach(next));
    }

    boolean derivesFrom(ClassInfo other) {
        return this != other && ancestors().contains(other);
    }

    /** The nearest class that all of {@code classes} are or derive from, or null. */
    static @Nullable ClassInfo commonAncestor(Collection<ClassInfo> classes) {
        List<ClassInfo> common = new ArrayList<>(classes.iterator().next().ancestors());
        classes.forEach(each -> common.retainAll(each.ancestors()));
        return common.isEmpty() ? null : common.get(0);
    }
}
