package org.landfall.rtti;

import org.jspecify.annotations.Nullable;
import org.landfall.image.Image;
import org.landfall.image.Symbol;
import org.landfall.support.MalformedException;

/** The {@code type_info} classes of the Itanium ABI. A descriptor's vtable says which one it is. */
enum DescriptorKind {
    FUNDAMENTAL("23__fundamental"),
    ARRAY("17__array"),
    FUNCTION("20__function"),
    ENUMERATION("16__enum"),
    CLASS("17__class"),
    SINGLE_BASE("20__si_class"),
    SEVERAL_BASES("21__vmi_class"),
    POINTER("19__pointer"),
    MEMBER_POINTER("29__pointer_to_member");

    /** libstdc++'s own subclass of the single-base descriptor, for the exception that streams throw. */
    private static final String STREAM_FAILURE_DESCRIPTOR = "St19__iosfail_type_info";

    private static final int LONGEST_NAME = 64;

    private final String className;

    DescriptorKind(String stem) {
        className = "N10__cxxabiv1" + stem + "_type_infoE";
    }

    boolean isClass() {
        return this == CLASS || this == SINGLE_BASE || this == SEVERAL_BASES;
    }

    /** The kind of the descriptor at {@code address}, or null if there is none. */
    static @Nullable DescriptorKind at(long address, Image image) {
        long vtable = image.pointerAt(address).orElse(0);
        Symbol imported = image.importAt(vtable);
        if (imported != null) {
            return imported.name().startsWith("_ZTV") ? named(imported.name().substring(4)) : null;
        }
        // The runtime is linked in: the vtable's own descriptor names its class.
        long descriptor =
                vtable == 0 ? 0 : image.pointerAt(vtable - image.wordSize()).orElse(0);
        long name = descriptor == 0
                ? 0
                : image.pointerAt(descriptor + image.wordSize()).orElse(0);
        if (name == 0 || !image.memory().stores(name, 1)) {
            return null;
        }
        try {
            return named(image.memory().at(name).string(LONGEST_NAME));
        } catch (MalformedException notAName) {
            return null;
        }
    }

    private static @Nullable DescriptorKind named(String className) {
        for (DescriptorKind kind : values()) {
            if (kind.className.equals(className)) {
                return kind;
            }
        }
        return className.equals(STREAM_FAILURE_DESCRIPTOR) ? SINGLE_BASE : null;
    }
}
