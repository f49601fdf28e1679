package org.landfall.calls.types;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import org.landfall.calls.types.AbstractType.Kind;
import org.landfall.dwarf.DataType;
import org.landfall.dwarf.DataType.Member;
import org.landfall.image.Image;
import org.landfall.support.Limit;
import org.landfall.support.LimitHits;

/** Says what an object of a type holds at an offset, through members, bases, arrays and unions. Thread-safe. */
public final class Layouts {
    private static final int MAX_STEPS = 256;

    /** A function pointer in an object; for an array of them, its first element. */
    public record CodeField(long offset, AbstractType callable) {}

    /**
     * A part of an object, on the way to an offset.
     *
     * @param dynamic the most derived class that starts where this part does, and so shares its vtable
     * @param indexed whether an array on the way explains the stride
     */
    private record Part(DataType type, long offset, String name, DataType dynamic, boolean indexed, boolean inUnion) {
        Part into(DataType inner, long at, String innerName, boolean isPrimaryBase) {
            boolean overlaid = inUnion || type.kind() == DataType.Kind.UNION;
            return new Part(inner, at, innerName, isPrimaryBase ? dynamic : inner, indexed, overlaid);
        }
    }

    private final int word;
    private final LimitHits limits;
    private final ClassNames classes;
    private final Map<DataType, List<CodeField>> codeFields = new ConcurrentHashMap<>();

    Layouts(Image image, ClassNames classes) {
        word = image.wordSize();
        limits = image.limits();
        this.classes = classes;
    }

    /** What a variable of a scalar type holds. */
    public static AbstractType valueOf(DataType type, String field) {
        if (type.kind() != DataType.Kind.POINTER && type.kind() != DataType.Kind.MEMBER_POINTER) {
            return AbstractType.DATA;
        }
        DataType target = type.target();
        if (target.kind() == DataType.Kind.FUNCTION) {
            return AbstractType.callable(target, type.kind() == DataType.Kind.POINTER ? field : "");
        }
        boolean telling = target.isAggregate()
                || target.kind() == DataType.Kind.POINTER
                || target.kind() == DataType.Kind.MEMBER_POINTER;
        return telling && type.kind() == DataType.Kind.POINTER
                ? AbstractType.of(Kind.VIEW, target, 0)
                : AbstractType.DATA;
    }

    /**
     * What the word at a view holds: one abstract type for each member of a union, and none if the type does not say.
     */
    public List<AbstractType> at(AbstractType view) {
        DataType type = view.type();
        long size = type.size();
        boolean repeats = size > 0 && (!type.isAggregate() || (view.stride() != 0 && view.stride() % size == 0));
        if (repeats && !type.isAggregate() && view.stride() % word != 0) {
            return List.of();
        } else if (repeats) {
            return inside(type, Math.floorMod(view.offset(), size), 0, view.field());
        }
        List<AbstractType> found = inside(type, view.offset(), view.stride(), view.field());
        // An index into an array of odd-sized records is scaled in two steps, of which only the last is known.
        boolean scaledTwice = view.stride() > 1 && size % view.stride() == 0 && !hasTable(type);
        return found.isEmpty() && scaledTwice ? inside(type, view.offset(), 0, view.field()) : found;
    }

    private static boolean hasTable(DataType type) {
        return type.kind() == DataType.Kind.ARRAY
                || type.members().stream()
                        .anyMatch(member -> member.type().kind() == DataType.Kind.ARRAY
                                && member.type().target().kind() != DataType.Kind.INTEGER);
    }

    /** The same within one object, where a stride must be that of one of its arrays. */
    public List<AbstractType> inside(DataType type, long offset, long stride, String name) {
        List<AbstractType> found = new ArrayList<>(1);
        Deque<Part> pending = new ArrayDeque<>(4);
        pending.add(new Part(type, offset, name, type, stride == 0, false));
        for (int steps = 0; !pending.isEmpty() && offset >= 0; steps++) {
            if (steps > MAX_STEPS) {
                return List.of();
            }
            Part part = pending.pop();
            if (part.type().kind() == DataType.Kind.ARRAY) {
                enterArray(part, stride, pending);
            } else if (part.type().isAggregate()) {
                enterRecord(part, pending, found);
            } else if (part.indexed()) {
                found.add(
                        part.offset() == 0
                                ? valueOf(part.type(), part.inUnion() ? "" : part.name())
                                : AbstractType.DATA);
            }
        }
        return found;
    }

    private static void enterArray(Part array, long stride, Deque<Part> pending) {
        DataType element = array.type().target();
        long size = array.type().size();
        if (element.size() > 0 && (size == 0 || array.offset() < size)) {
            boolean indexed = array.indexed() || size <= element.size() || stride < size;
            long offset = array.offset() % element.size();
            pending.push(new Part(element, offset, array.name(), element, indexed, array.inUnion()));
        }
    }

    private void enterRecord(Part part, Deque<Part> pending, List<AbstractType> found) {
        DataType type = part.type();
        boolean startsWithVtable = !type.virtualBases().isEmpty() || (type.isIncomplete() && classes.isDynamic(type));
        for (Member member : type.members()) {
            long offset = part.offset() - member.offset();
            if (member.isVtablePointer()) {
                startsWithVtable = true;
            } else if (covers(member.type(), offset)) {
                pending.push(part.into(member.type(), offset, member.name(), member.isBase() && member.offset() == 0));
            }
        }
        if (startsWithVtable && part.offset() == 0 && part.indexed()) {
            found.add(AbstractType.of(Kind.VTABLE, part.dynamic(), 0));
        }
    }

    private static boolean covers(DataType type, long offset) {
        if (offset <= 0) {
            return offset == 0;
        }
        return offset < type.size() || (type.kind() == DataType.Kind.ARRAY && type.size() == 0);
    }

    /** Whether an object of type {@code inner} starts at the view. */
    public boolean startsAt(AbstractType view, DataType inner) {
        return starts(view, type -> isSame(type, inner));
    }

    public boolean startsRecord(AbstractType view) {
        return starts(view, DataType::isAggregate);
    }

    private static boolean starts(AbstractType view, Predicate<DataType> wanted) {
        Deque<AbstractType> pending = new ArrayDeque<>(List.of(view));
        for (int steps = 0; steps < MAX_STEPS && !pending.isEmpty(); steps++) {
            AbstractType part = pending.pop();
            DataType type = part.type();
            if (part.offset() == 0 && wanted.test(type)) {
                return true;
            } else if (type.kind() == DataType.Kind.ARRAY && type.target().size() > 0) {
                pending.push(AbstractType.of(
                        Kind.VIEW, type.target(), part.offset() % type.target().size()));
            }
            for (Member member : type.isAggregate() ? type.members() : List.<Member>of()) {
                if (member.type().isAggregate() && covers(member.type(), part.offset() - member.offset())) {
                    pending.push(AbstractType.of(Kind.VIEW, member.type(), part.offset() - member.offset()));
                }
            }
        }
        return false;
    }

    private static boolean isSame(DataType first, DataType second) {
        return first.equals(second)
                || (first.kind() == second.kind()
                        && first.size() == second.size()
                        && !first.name().isEmpty()
                        && first.name().equals(second.name()));
    }

    /** The function pointers that an object of the type holds itself. */
    public List<CodeField> codeFields(DataType type) {
        return codeFields.computeIfAbsent(type, this::findCodeFields);
    }

    private List<CodeField> findCodeFields(DataType whole) {
        List<CodeField> fields = new ArrayList<>();
        Deque<Part> pending = new ArrayDeque<>(List.of(new Part(whole, 0, "", whole, true, false)));
        long place = whole.name().hashCode();
        for (int parts = 1; !pending.isEmpty() && !limits.exceeds(Limit.RECORD_PARTS, parts, place); parts++) {
            Part part = pending.pop();
            DataType type = part.type();
            if (type.kind() == DataType.Kind.ARRAY) {
                pending.push(part.into(type.target(), part.offset(), part.name(), false));
            } else if (type.isAggregate()) {
                for (Member member : type.members()) {
                    if (!member.isVtablePointer()) {
                        pending.push(part.into(member.type(), part.offset() + member.offset(), member.name(), false));
                    }
                }
            } else if (valueOf(type, "").isCode()) {
                fields.add(new CodeField(part.offset(), valueOf(type, part.inUnion() ? "" : part.name())));
            }
        }
        return fields;
    }
}
