package org.landfall.rtti;

/**
 * libc++abi compares types by the address of their names, and has narrower rules below the first level of a pointer.
 */
final class LibcxxabiMatching extends Matching {
    private static final int CV_QUALIFIERS = 0x1 | 0x2 | 0x4;
    private static final int INCOMPLETE = 0x8 | 0x10;

    @Override
    public Match catches(Type handler, Type thrown) {
        if (involvesUnknown(handler) || involvesUnknown(thrown)) {
            return Match.MAYBE;
        } else if (same(handler, thrown)) {
            return Match.YES;
        } else if (!(handler.shape() instanceof Type.Pointer || handler.shape() instanceof Type.MemberPointer)) {
            return mayBeClass(handler)
                    ? new Ancestry(thrown).convertsTo(type -> same(type, handler), Match.NO)
                    : Match.NO;
        }
        // Descriptors of pointers to incomplete types are never shared, so their names are compared as text.
        boolean isIncomplete = ((qualifiersOf(handler) | qualifiersOf(thrown)) & INCOMPLETE) != 0;
        if (isNullPointer(thrown) || (isIncomplete && handler.name().equals(thrown.name()))) {
            return Match.YES;
        }
        return isUnreadMemberPointer(thrown) ? Match.MAYBE : converts(handler, thrown);
    }

    private static boolean same(Type first, Type second) {
        Type.Identity one = first.identity;
        Type.Identity other = second.identity;
        return first.name().equals(second.name())
                && (one == null || other == null || one.name().equals(other.name()));
    }

    private static boolean involvesUnknown(Type type) {
        Type inner = type;
        for (int level = 0; inner.shape() instanceof Type.Pointer pointer && level <= MAX_LEVELS; level++) {
            inner = pointer.pointee();
        }
        return inner.isUnknown()
                || inner.shape() instanceof Type.Pointer
                || (inner.shape() instanceof Type.MemberPointer member
                        && (member.pointee().isUnknown() || member.owner().isUnknown()));
    }

    private static int qualifiersOf(Type type) {
        if (type.shape() instanceof Type.MemberPointer member) {
            return member.qualifiers();
        }
        return type.shape() instanceof Type.Pointer pointer ? pointer.qualifiers() : 0;
    }

    private static Match converts(Type handler, Type thrown) {
        int added = qualifiersOf(handler) & ~qualifiersOf(thrown);
        int dropped = qualifiersOf(thrown) & ~qualifiersOf(handler);
        if ((dropped & CV_QUALIFIERS) != 0 || (added & FUNCTION_QUALIFIERS) != 0) {
            return Match.NO;
        }
        if (handler.shape() instanceof Type.Pointer wanted && thrown.shape() instanceof Type.Pointer given) {
            return pointerConverts(wanted, given);
        }
        return Match.of(isSameMember(handler, thrown));
    }

    private static Match pointerConverts(Type.Pointer wanted, Type.Pointer given) {
        if (isVoid(wanted.pointee())) {
            return Match.of(!isFunction(given.pointee()));
        } else if (mayBeClass(wanted.pointee()) && !same(wanted.pointee(), given.pointee())) {
            // In a null pointer all copies of a base have the same address, so they are taken for one.
            return new Ancestry(given.pointee()).convertsTo(type -> same(type, wanted.pointee()), Match.MAYBE);
        }
        return Match.of(pointeesFit(wanted, given));
    }

    private static boolean pointeesFit(Type.Pointer wanted, Type.Pointer given) {
        Type handler = wanted.pointee();
        Type thrown = given.pointee();
        if (same(handler, thrown)) {
            return true;
        } else if ((wanted.qualifiers() & CONST) == 0 || (qualifiersOf(thrown) & ~qualifiersOf(handler)) != 0) {
            return false;
        }
        if (handler.shape() instanceof Type.Pointer inner && thrown.shape() instanceof Type.Pointer innerGiven) {
            return pointeesFit(inner, innerGiven);
        }
        return isSameMember(handler, thrown);
    }

    private static boolean isSameMember(Type handler, Type thrown) {
        return handler.shape() instanceof Type.MemberPointer wanted
                && thrown.shape() instanceof Type.MemberPointer given
                && same(wanted.pointee(), given.pointee())
                && same(wanted.owner(), given.owner());
    }
}
