package org.landfall.dwarf;

import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.landfall.dwarf.DataType.Kind;
import org.landfall.dwarf.DataType.Member;

/**
 * Says where the C++ libraries keep the elements of their node-based containers. Their declared members do not: an
 * element lies in a buffer of bytes, or behind the links that an iterator points to, and is reached through a cast.
 */
final class StandardNodes {
    /** Raw storage for an object whose type is the first template argument. */
    private static final Set<String> BUFFERS = Set.of("__aligned_membuf", "__aligned_buffer");

    /** Iterators whose only member points to a node's header of links. The element comes right after the header. */
    private static final Set<String> ITERATORS = Set.of(
            "_List_iterator",
            "_List_const_iterator",
            "_Rb_tree_iterator",
            "_Rb_tree_const_iterator",
            "_Fwd_list_iterator",
            "_Fwd_list_const_iterator",
            "__list_iterator",
            "__list_const_iterator");

    /** The largest alignment of a type without {@code DW_AT_alignment}. */
    private static final int NATURAL_ALIGNMENT = 16;

    private StandardNodes() {}

    /** The members of {@code record} as the library uses them; for any other record, the {@code declared} ones. */
    static List<Member> members(DataType record, List<Member> declared) {
        Member actual = null;
        if (BUFFERS.contains(record.plainName())) {
            actual = stored(record);
        } else if (declared.size() == 1 && ITERATORS.contains(record.plainName())) {
            actual = link(record, declared.get(0));
        }
        return actual == null ? declared : List.of(actual);
    }

    /** The member is unnamed, so that a function pointer in it is matched by its type alone, not by a field name. */
    private static @Nullable Member stored(DataType buffer) {
        DataType element = buffer.typeOfChild(child -> child.tag() == Tag.TEMPLATE_TYPE_PARAMETER);
        return element != null && element.size() == buffer.size() ? new Member("", 0, element, false) : null;
    }

    /** The element type comes from {@code operator*}, since GCC omits the template arguments of some iterators. */
    private static @Nullable Member link(DataType iterator, Member pointer) {
        DataType reference = iterator.typeOfChild(child -> child.name().equals("operator*"));
        if (reference == null
                || reference.kind() != Kind.POINTER
                || pointer.type().kind() != Kind.POINTER) {
            return null;
        }
        DataType element = reference.target();
        DataType links = pointer.type().target();
        if (links.kind() != Kind.RECORD || !followsAtOnce(links, element)) {
            return null;
        }
        List<Member> members = List.of(new Member("", 0, links, true), new Member("", links.size(), element, false));
        DataType node = element.inRecord(members, links.size() + element.size());
        return new Member(
                pointer.name(), pointer.offset(), node.pointer(pointer.type().size()), false);
    }

    /** Whether no padding can lie between header and element. The element's alignment divides its size. */
    private static boolean followsAtOnce(DataType links, DataType element) {
        long natural = Math.min(NATURAL_ALIGNMENT, Long.lowestOneBit(element.size()));
        long alignment = Math.max(natural, element.statedAlignment());
        return natural > 0 && links.size() > 0 && links.size() % alignment == 0;
    }
}
