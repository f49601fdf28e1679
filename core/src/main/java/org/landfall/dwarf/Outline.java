package org.landfall.dwarf;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.landfall.dwarf.Entry.Field;
import org.landfall.support.ByteReader;
import org.landfall.support.Range;

/** An index of one unit, built in a single pass: the offsets of its functions, variables and records. */
final class Outline {
    private static final long HASH_PRIME = 0x100000001b3L;
    private static final long TOP_SCOPE = 0x9e3779b97f4a7c14L;

    /** An identity is the hash of a qualified name. This bit of it is set for names in namespace {@code std}. */
    static final long STANDARD = 1;

    /** One address range of a function, and the offset of the function's entry. */
    record Code(Range range, int offset) {}

    final List<Code> code = new ArrayList<>();

    /** The functions without code, except for the declarations in classes. */
    final IntArrayList prototypes = new IntArrayList();

    /** The variables whose location is a single address. */
    final IntArrayList variables = new IntArrayList();

    /** Structures, classes and unions, in order, and a hash of the qualified name of each. */
    final IntArrayList records = new IntArrayList();

    final LongArrayList identities = new LongArrayList();

    /** Whether the unit describes more than lines and function names. */
    final boolean hasTypes;

    Outline(Unit unit) {
        boolean typed = false;
        LongArrayList scopes = LongArrayList.of(TOP_SCOPE);
        IntArrayList tags = IntArrayList.of(0);
        ByteReader in = unit.at(unit.root().offset);
        while (in.hasMore() && !scopes.isEmpty()) {
            Entry entry = unit.read(in);
            if (entry == null) {
                scopes.popLong();
                tags.popInt();
                continue;
            }
            long scope = note(entry, scopes.topLong(), tags.topInt());
            typed = typed || entry.has(Attribute.TYPE);
            entry.shape.skip(in, unit.encoding);
            if (entry.shape.hasChildren()) {
                scopes.add(scope);
                tags.add(entry.tag());
            }
        }
        hasTypes = typed;
    }

    static boolean isRecord(int tag) {
        return tag == Tag.STRUCTURE_TYPE || tag == Tag.CLASS_TYPE || tag == Tag.UNION_TYPE;
    }

    /** Indexes the entry, and returns the identity of the scope that its children are in. */
    private long note(Entry entry, long scope, int parentTag) {
        if (entry.tag() == Tag.SUBPROGRAM) {
            noteFunction(entry, parentTag);
            return (scope + 2L * entry.offset) * HASH_PRIME & ~STANDARD;
        } else if (entry.tag() == Tag.VARIABLE && Expressions.fixedAddress(entry) != 0) {
            variables.add(entry.offset);
        } else if (entry.tag() == Tag.NAMESPACE) {
            boolean standard =
                    scope == TOP_SCOPE && entry.string(Attribute.NAME).equals("std");
            return qualified(scope, entry) | (standard ? STANDARD : 0);
        } else if (isRecord(entry.tag())) {
            Entry declared = entry.reference(Attribute.SPECIFICATION);
            long earlier = declared != null && declared.unit == entry.unit ? identityAt(declared.offset) : 0;
            records.add(entry.offset);
            identities.add(earlier != 0 ? earlier : qualified(scope, entry));
            return identities.topLong();
        }
        return scope;
    }

    private void noteFunction(Entry entry, int parentTag) {
        List<Range> ranges = AddressLists.code(entry);
        ranges.forEach(range -> code.add(new Code(range, entry.offset)));
        if (ranges.isEmpty() && !(isRecord(parentTag) && entry.has(Attribute.DECLARATION))) {
            prototypes.add(entry.offset);
        }
    }

    private static long qualified(long scope, Entry entry) {
        long hash = scope * HASH_PRIME;
        Field name = entry.field(Attribute.NAME);
        if (name != null) {
            ByteReader in = entry.unit.characters(name);
            for (int next = in.u8(); next != 0; next = in.u8()) {
                hash = (hash ^ next) * HASH_PRIME;
            }
        }
        return ((hash ^ (hash >>> 29)) & ~STANDARD) | (scope & STANDARD);
    }

    /** The hash of the record's qualified name, or 0. */
    long identityAt(int offset) {
        int index = Arrays.binarySearch(records.elements(), 0, records.size(), offset);
        return index < 0 ? 0 : identities.getLong(index);
    }
}
