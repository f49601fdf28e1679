package org.landfall.rtti;

/** The rules by which one C++ runtime decides whether a handler's type takes a thrown one. */
public abstract sealed class Matching permits LibstdcxxMatching, LibcxxabiMatching {

    static final int CONST = 0x1;

    /** Transaction safety and noexcept, which a conversion may drop from a function but never add. */
    static final int FUNCTION_QUALIFIERS = 0x20 | 0x40;

    static final int MAX_LEVELS = 64;

    public static Matching ofLibstdcxx() {
        return new LibstdcxxMatching();
    }

    public static Matching ofLibcxxabi() {
        return new LibcxxabiMatching();
    }

    public abstract Match catches(Type handler, Type thrown);

    static boolean isNullPointer(Type type) {
        return type.name().equals("Dn");
    }

    static boolean isVoid(Type type) {
        return type.name().equals("v");
    }

    static boolean isFunction(Type type) {
        return type.shape() instanceof Type.Simple simple && simple.isFunction();
    }

    static boolean mayBeClass(Type type) {
        return type.shape() instanceof Type.ClassType || type.shape() instanceof Type.Opaque;
    }

    /** A pointer to a member whose descriptor is in a file that was not read may convert to any other. */
    static boolean isUnreadMemberPointer(Type type) {
        return type.shape() instanceof Type.Opaque && type.name().startsWith("M");
    }
}
