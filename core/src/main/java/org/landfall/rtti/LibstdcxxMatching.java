package org.landfall.rtti;

/** libstdc++ compares types by name, and applies the same rules at each level of a pointer. */
final class LibstdcxxMatching extends Matching {
    static final String STREAM_FAILURE = "St13__ios_failure";

    @Override
    public Match catches(Type handler, Type thrown) {
        // The library throws one class that handlers for the stream failure of both its ABIs catch.
        if (thrown.name().equals(STREAM_FAILURE) && handler.name().equals("NSt8ios_base7failureE")) {
            return Match.YES;
        }
        return catches(handler, thrown, 0, true);
    }

    /** Names that GCC has marked as internal are compared by address. Clang marks none. */
    private static boolean same(Type first, Type second) {
        return first.equals(second)
                || (first.name().equals(second.name()) && !first.isInternal() && !second.isInternal());
    }

    /**
     * @param level how many pointers have been looked through
     * @param allConst whether each of those pointed to const in the handler's type, so that more may be added
     */
    private static Match catches(Type handler, Type thrown, int level, boolean allConst) {
        if (handler.isUnknown() || thrown.isUnknown() || level > MAX_LEVELS) {
            return Match.MAYBE;
        } else if (same(handler, thrown)) {
            return Match.YES;
        } else if (handler.shape() instanceof Type.Pointer || handler.shape() instanceof Type.MemberPointer) {
            return isNullPointer(thrown) ? Match.YES : allConst ? pointer(handler, thrown, level) : Match.NO;
        } else if (!mayBeClass(handler) || level > 1) {
            return Match.NO;
        }
        Ancestry ancestry = new Ancestry(thrown);
        // Whether a marked name equals the same one without a mark depends on the version of the library.
        boolean isMixed = ancestry.anyMatch(
                type -> type.name().equals(handler.name()) && type.isInternal() != handler.isInternal());
        return isMixed ? Match.MAYBE : ancestry.convertsTo(type -> same(type, handler), Match.NO);
    }

    private static Match pointer(Type handler, Type thrown, int level) {
        if (handler.shape() instanceof Type.Pointer wanted && thrown.shape() instanceof Type.Pointer given) {
            if (!qualifies(wanted.qualifiers(), given.qualifiers())) {
                return Match.NO;
            }
            return level == 0 && isVoid(wanted.pointee())
                    ? Match.of(!isFunction(given.pointee()))
                    : catches(wanted.pointee(), given.pointee(), level + 1, (wanted.qualifiers() & CONST) != 0);
        } else if (handler.shape() instanceof Type.MemberPointer wanted
                && thrown.shape() instanceof Type.MemberPointer given) {
            return qualifies(wanted.qualifiers(), given.qualifiers()) && same(wanted.owner(), given.owner())
                    ? catches(wanted.pointee(), given.pointee(), level + 1, (wanted.qualifiers() & CONST) != 0)
                    : Match.NO;
        }
        return isUnreadMemberPointer(thrown) ? Match.MAYBE : Match.NO;
    }

    /** The marks of an incomplete type count as qualifiers, unless a qualifier of a function is dropped with them. */
    private static boolean qualifies(int wanted, int given) {
        boolean addsToFunction = (wanted & ~given & FUNCTION_QUALIFIERS) != 0;
        boolean dropsFromFunction = (given & ~wanted & FUNCTION_QUALIFIERS) != 0;
        return !addsToFunction && (dropsFromFunction || (given & ~wanted) == 0);
    }
}
