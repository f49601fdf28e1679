package org.landfall.rtti;

import org.landfall.rtti.Type.ClassType;
import org.landfall.rtti.Type.MemberPointer;
import org.landfall.rtti.Type.Opaque;
import org.landfall.rtti.Type.Pointer;
import org.landfall.rtti.Type.Simple;

/** The rules by which the C++ runtime decides whether a handler's type takes a thrown one. */
public final class Matching {
    static final String STREAM_FAILURE = "St13__ios_failure";

    private static final int CONST = 0x1;

    /** Transaction safety and noexcept, which a conversion may drop from a function but never add. */
    private static final int FUNCTION_QUALIFIERS = 0x20 | 0x40;

    private static final int MAX_LEVELS = 64;
    private static final String NULL_POINTER = "Dn";
    private static final String VOID = "v";

    private Matching() {}

    public static Match catches(Type handler, Type thrown) {
        // libstdc++ throws one class that handlers for the stream failure of both its ABIs catch.
        if (thrown.name().equals(STREAM_FAILURE) && handler.name().equals("NSt8ios_base7failureE")) {
            return Match.YES;
        }
        return catches(handler, thrown, 0, true);
    }

    /**
     * @param level how many pointers have been looked through
     * @param allConst whether each of those pointed to const in the handler's type, so that more may be added
     */
    private static Match catches(Type handler, Type thrown, int level, boolean allConst) {
        if (handler.isUnknown() || thrown.isUnknown() || level > MAX_LEVELS) {
            return Match.MAYBE;
        } else if (handler.equals(thrown)) {
            return Match.YES;
        }
        Type.Shape wanted = handler.shape();
        if (wanted instanceof Pointer || wanted instanceof MemberPointer) {
            return thrown.name().equals(NULL_POINTER)
                    ? Match.of(level == 0)
                    : pointer(handler, thrown, level, allConst);
        } else if (wanted instanceof ClassType || wanted instanceof Opaque) {
            return level <= 1 ? new Ancestry(thrown).convertsTo(handler) : Match.NO;
        }
        return Match.NO;
    }

    private static Match pointer(Type handler, Type thrown, int level, boolean allConst) {
        if (!allConst) {
            return Match.NO;
        } else if (handler.shape() instanceof Pointer wanted && thrown.shape() instanceof Pointer given) {
            if (!qualifies(wanted.qualifiers(), given.qualifiers())) {
                return Match.NO;
            } else if (level == 0 && wanted.pointee().name().equals(VOID)) {
                return Match.of(!(given.pointee().shape() instanceof Simple simple && simple.isFunction()));
            }
            return catches(wanted.pointee(), given.pointee(), level + 1, (wanted.qualifiers() & CONST) != 0);
        } else if (handler.shape() instanceof MemberPointer wanted && thrown.shape() instanceof MemberPointer given) {
            return memberPointer(wanted, given, level);
        }
        return thrown.shape() instanceof Opaque && thrown.name().startsWith("M") ? Match.MAYBE : Match.NO;
    }

    /** libstdc++ lets the member's type convert to a base, which the language and libc++abi do not. */
    private static Match memberPointer(MemberPointer wanted, MemberPointer given, int level) {
        if (!qualifies(wanted.qualifiers(), given.qualifiers())
                || !wanted.owner().equals(given.owner())) {
            return Match.NO;
        }
        Match match = catches(wanted.pointee(), given.pointee(), level + 1, (wanted.qualifiers() & CONST) != 0);
        boolean converted = wanted.pointee().shape() instanceof ClassType
                && !wanted.pointee().equals(given.pointee());
        return converted && match == Match.YES ? Match.MAYBE : match;
    }

    private static boolean qualifies(int wanted, int given) {
        boolean addsToFunction = (wanted & ~given & FUNCTION_QUALIFIERS) != 0;
        return !addsToFunction && (given & ~wanted & ~FUNCTION_QUALIFIERS) == 0;
    }
}
