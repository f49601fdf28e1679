package org.landfall.dwarf;

import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** A type without its typedefs and qualifiers. There is one object for each debug entry; parts are read on demand. */
public final class DataType {
    private static final int MAX_DIMENSIONS = 8;
    private static final int COMPLEX_ENCODING = 3;
    private static final int FLOAT_ENCODING = 4;
    private static final int DECIMAL_ENCODING = 15;

    public enum Kind {
        VOID,
        INTEGER,
        FLOAT,
        /** References too. */
        POINTER,
        MEMBER_POINTER,
        ARRAY,
        RECORD,
        UNION,
        FUNCTION,
        OTHER
    }

    /** A data member, or a base class that is not virtual. */
    public record Member(String name, long offset, DataType type, boolean isBase) {
        public boolean isVtablePointer() {
            return name.startsWith("_vptr.") || name.startsWith("_vptr$");
        }
    }

    /** A virtual base. {@code cell} locates its offset in the vtable: negative, in bytes from the address point. */
    public record VirtualBase(DataType type, long cell) {}

    private record Parts(List<Member> members, List<VirtualBase> virtualBases, List<Entry> virtualMethods) {}

    private final @Nullable Entry entry;
    private final DataTypes types;
    private final Kind kind;
    private final long statedSize;
    private final int hash;
    private volatile @Nullable DataType target;
    private volatile @Nullable Parts parts;
    private volatile @Nullable String name;
    private volatile long arraySize = -1;

    DataType(@Nullable Entry entry, DataTypes types) {
        this.entry = entry;
        this.types = types;
        kind = entry == null ? Kind.VOID : kindOf(entry);
        long word = entry == null ? 0 : entry.unit.encoding.addressSize();
        long usual = kind == Kind.POINTER || kind == Kind.MEMBER_POINTER ? word : 0;
        statedSize = entry == null ? 0 : Math.max(0, entry.number(Attribute.BYTE_SIZE, usual));
        hash = Objects.hashCode(entry);
    }

    /** A synthetic type, derived from {@code origin}, that has no debug entry. */
    private DataType(DataType origin, Kind kind, long size) {
        this.entry = null;
        this.types = origin.types;
        this.kind = kind;
        statedSize = size;
        hash = origin.hash + 1;
    }

    DataType pointer(long size) {
        DataType pointer = new DataType(this, Kind.POINTER, size);
        pointer.target = this;
        return pointer;
    }

    /** A record without a name, of which this type is one of the {@code members}. */
    DataType inRecord(List<Member> members, long size) {
        DataType record = new DataType(this, Kind.RECORD, size);
        record.parts = new Parts(members, List.of(), List.of());
        return record;
    }

    private static Kind kindOf(Entry entry) {
        return switch (entry.tag()) {
            case Tag.BASE_TYPE ->
                switch ((int) entry.number(Attribute.ENCODING, 0)) {
                    case FLOAT_ENCODING -> Kind.FLOAT;
                    case COMPLEX_ENCODING, DECIMAL_ENCODING -> Kind.OTHER;
                    default -> Kind.INTEGER;
                };
            case Tag.ENUMERATION_TYPE -> Kind.INTEGER;
            case Tag.POINTER_TYPE, Tag.REFERENCE_TYPE, Tag.RVALUE_REFERENCE_TYPE -> Kind.POINTER;
            case Tag.PTR_TO_MEMBER_TYPE -> Kind.MEMBER_POINTER;
            case Tag.ARRAY_TYPE -> entry.has(Attribute.GNU_VECTOR) ? Kind.OTHER : Kind.ARRAY;
            case Tag.STRUCTURE_TYPE, Tag.CLASS_TYPE -> Kind.RECORD;
            case Tag.UNION_TYPE -> Kind.UNION;
            case Tag.SUBROUTINE_TYPE -> Kind.FUNCTION;
            default -> Kind.OTHER;
        };
    }

    public Kind kind() {
        return kind;
    }

    public boolean isAggregate() {
        return kind == Kind.RECORD || kind == Kind.UNION || kind == Kind.ARRAY;
    }

    /** In bytes; 0 if it is not known. */
    public long size() {
        if (kind == Kind.MEMBER_POINTER && target().kind == Kind.FUNCTION) {
            return 2L * Objects.requireNonNull(entry).unit.encoding.addressSize();
        } else if (kind != Kind.ARRAY) {
            return statedSize;
        } else if (arraySize < 0) {
            long count = 1;
            DataType element = this;
            for (int depth = 0; depth < MAX_DIMENSIONS && element.kind == Kind.ARRAY; depth++) {
                count *= element.elementCount();
                element = element.target();
            }
            arraySize = element.kind == Kind.ARRAY ? 0 : Math.max(0, count * element.size());
        }
        return arraySize;
    }

    private long elementCount() {
        long count = 1;
        for (Entry child : Objects.requireNonNull(entry).children()) {
            if (child.tag() == Tag.SUBRANGE_TYPE) {
                count *= child.number(Attribute.COUNT, child.number(Attribute.UPPER_BOUND, -1) + 1);
            }
        }
        return count;
    }

    /** What a pointer points to, or an array's element. */
    public DataType target() {
        if (target == null) {
            target = entry == null ? this : types.typeOf(entry);
        }
        return target;
    }

    /** For a function type. */
    public Signature signature() {
        return types.signature(Objects.requireNonNull(entry));
    }

    /** Unqualified, or empty. */
    public String name() {
        if (name == null) {
            name = entry == null ? "" : entry.name();
        }
        return name;
    }

    /** The name without template arguments, which compilers spell differently. */
    public String plainName() {
        String name = name();
        int arguments = name.indexOf('<', 1);
        return arguments < 0 ? name : name.substring(0, arguments);
    }

    /** Whether no unit defines the record. */
    public boolean isIncomplete() {
        return entry != null && entry.flag(Attribute.DECLARATION);
    }

    /** Whether the record is in namespace {@code std}. */
    public boolean isStandard() {
        return entry != null && (entry.unit.outline().identityAt(entry.offset) & Outline.STANDARD) != 0;
    }

    /** 0 if the type has its natural alignment. */
    long statedAlignment() {
        return entry == null ? 0 : entry.number(Attribute.ALIGNMENT, 0);
    }

    /** The type of the first member, template argument or method result that is {@code wanted}. */
    @Nullable
    DataType typeOfChild(Predicate<Entry> wanted) {
        for (Entry child : entry == null ? List.<Entry>of() : entry.children()) {
            if (wanted.test(child)) {
                return types.typeOf(child);
            }
        }
        return null;
    }

    public List<Member> members() {
        return parts().members();
    }

    public List<VirtualBase> virtualBases() {
        return parts().virtualBases();
    }

    /** The virtual methods that the class itself declares, without the inherited ones. */
    public List<Signature> virtualMethods() {
        return parts().virtualMethods().stream().map(types::signature).toList();
    }

    /** The mangled name of one of the class's own virtual methods, or an empty string. */
    public String someMethodSymbol() {
        return parts().virtualMethods().stream()
                .map(Entry::linkageName)
                .filter(name -> !name.isEmpty())
                .findFirst()
                .orElse("");
    }

    private Parts parts() {
        if (parts == null) {
            Parts stated = new Parts(new ArrayList<>(), new ArrayList<>(0), new ArrayList<>(0));
            for (Entry child : entry == null ? List.<Entry>of() : entry.children()) {
                addPart(child, stated);
            }
            List<Member> members = StandardNodes.members(this, stated.members());
            parts = new Parts(members, stated.virtualBases(), stated.virtualMethods());
        }
        return parts;
    }

    private void addPart(Entry child, Parts to) {
        boolean isBase = child.tag() == Tag.INHERITANCE;
        if (child.tag() == Tag.SUBPROGRAM && child.flag(Attribute.VIRTUALITY)) {
            to.virtualMethods().add(child);
        } else if (isBase && child.flag(Attribute.VIRTUALITY)) {
            to.virtualBases().add(new VirtualBase(types.typeOf(child), -Expressions.virtualBaseCell(child)));
        } else if (isBase || (child.tag() == Tag.MEMBER && isStored(child))) {
            boolean placed = child.has(Attribute.DATA_MEMBER_LOCATION);
            long offset = placed ? Expressions.constant(child, Attribute.DATA_MEMBER_LOCATION) : 0;
            if (offset >= 0) {
                to.members().add(new Member(child.name(), offset, types.typeOf(child), isBase));
            }
        }
    }

    /** Neither static nor a bit field. */
    private static boolean isStored(Entry member) {
        return !member.has(Attribute.DECLARATION) && !member.has(Attribute.BIT_SIZE);
    }

    /** Equality is identity, but the hash is the same in every run, so that the order of hash tables is too. */
    @Override
    public int hashCode() {
        return hash;
    }
}
