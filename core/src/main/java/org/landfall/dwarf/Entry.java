package org.landfall.dwarf;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.support.ByteReader;
import org.landfall.support.Hex;
import org.landfall.support.MalformedException;

/** A debugging information entry. It is only a position: attributes are read when they are asked for. */
final class Entry {
    /** Bounds the chain from a concrete instance to its abstract origin and its declaration. LTO adds a step. */
    private static final int MAX_ORIGINS = 6;

    /** An attribute's form, and a cursor at its value. */
    record Field(int form, ByteReader in) {}

    final Unit unit;
    final int offset;
    final Abbreviation shape;
    private final int attributesOffset;

    Entry(Unit unit, int offset, Abbreviation shape, int attributesOffset) {
        this.unit = unit;
        this.offset = offset;
        this.shape = shape;
        this.attributesOffset = attributesOffset;
    }

    int tag() {
        return shape.tag();
    }

    boolean has(int attribute) {
        return shape.indexOf(attribute) >= 0;
    }

    @Nullable
    Field field(int attribute) {
        int index = shape.indexOf(attribute);
        if (index < 0) {
            return null;
        }
        ByteReader in = unit.at(attributesOffset);
        for (int before = 0; before < index; before++) {
            unit.encoding.skip(shape.forms()[before], in);
        }
        int form = shape.forms()[index];
        return new Field(form == Form.INDIRECT ? (int) in.uleb() : form, in);
    }

    /** A constant, flag or offset; {@code otherwise} if the attribute is missing, or is computed at run time. */
    long number(int attribute, long otherwise) {
        Field field = field(attribute);
        if (field == null || Encoding.isBlock(field.form()) || isLocalReference(field.form())) {
            return otherwise;
        }
        return field.form() == Form.IMPLICIT_CONST ? shape.constants()[shape.indexOf(attribute)] : unit.number(field);
    }

    boolean flag(int attribute) {
        return number(attribute, 0) != 0;
    }

    /** The address, or 0. */
    long address(int attribute) {
        Field field = field(attribute);
        long number = field == null ? 0 : unit.number(field);
        return field != null && isIndexedAddress(field.form()) ? unit.indexedAddress(number) : number;
    }

    static boolean isIndexedAddress(int form) {
        return form == Form.ADDRX || form == Form.GNU_ADDR_INDEX || (form >= Form.ADDRX1 && form <= Form.ADDRX4);
    }

    private static boolean isLocalReference(int form) {
        return form >= Form.REF1 && form <= Form.REF_UDATA;
    }

    /** The string, or an empty one. */
    String string(int attribute) {
        Field field = field(attribute);
        return field == null ? "" : unit.characters(field).string();
    }

    /** The expression, if the attribute is there and is one. */
    @Nullable
    ByteReader block(int attribute) {
        Field field = field(attribute);
        return field == null || !Encoding.isBlock(field.form())
                ? null
                : field.in().take(unit.number(field));
    }

    @Nullable
    Entry reference(int attribute) {
        Field field = field(attribute);
        if (field == null) {
            return null;
        }
        long number = unit.number(field);
        if (isLocalReference(field.form())) {
            return unit.entryAt(unit.start + number);
        }
        return switch (field.form()) {
            case Form.REF_ADDR -> unit.file.entryAt(number);
            case Form.REF_SIG8 -> unit.file.typeWithSignature(number);
            case Form.GNU_REF_ALT, Form.REF_SUP4, Form.REF_SUP8 ->
                unit.file.supplement().entryAt(number);
            default -> throw new MalformedException("a reference has form " + Hex.of(field.form()));
        };
    }

    /** The entry that this one is an instance or the definition of. */
    @Nullable
    Entry origin() {
        return reference(has(Attribute.ABSTRACT_ORIGIN) ? Attribute.ABSTRACT_ORIGIN : Attribute.SPECIFICATION);
    }

    /** The first entry along the chain of origins, from this one on, that has the attribute; else the chain's last. */
    Entry holderOf(int attribute) {
        Entry entry = this;
        for (int step = 0; step < MAX_ORIGINS && !entry.has(attribute); step++) {
            Entry origin = entry.origin();
            if (origin == null) {
                break;
            }
            entry = origin;
        }
        return entry;
    }

    /** The last of the origins, which lists the parameters as the source does. */
    Entry declaration() {
        return holderOf(0);
    }

    String name() {
        return holderOf(Attribute.NAME).string(Attribute.NAME);
    }

    /** The mangled name, or an empty string. */
    String linkageName() {
        String name = holderOf(Attribute.LINKAGE_NAME).string(Attribute.LINKAGE_NAME);
        return name.isEmpty() ? holderOf(Attribute.MIPS_LINKAGE_NAME).string(Attribute.MIPS_LINKAGE_NAME) : name;
    }

    /** The name that a symbol table would have. */
    String symbolName() {
        String name = linkageName();
        return name.isEmpty() ? name() : name;
    }

    List<Entry> children() {
        if (!shape.hasChildren()) {
            return List.of();
        }
        List<Entry> children = new ArrayList<>();
        ByteReader in = unit.at(attributesOffset);
        shape.skip(in, unit.encoding);
        for (int depth = 1; depth > 0 && in.hasMore(); ) {
            Entry entry = unit.read(in);
            if (entry == null) {
                depth--;
                continue;
            } else if (depth == 1) {
                children.add(entry);
            }
            depth += entry.skipInto(in) ? 1 : 0;
        }
        return children;
    }

    /** Moves past the attributes, or past the children too if it can. Returns whether the children come next. */
    private boolean skipInto(ByteReader in) {
        Field sibling = shape.hasChildren() ? field(Attribute.SIBLING) : null;
        if (sibling != null && isLocalReference(sibling.form())) {
            in.skip(unit.start + unit.number(sibling) - in.address());
            return false;
        }
        shape.skip(in, unit.encoding);
        return shape.hasChildren();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Entry entry && unit == entry.unit && offset == entry.offset;
    }

    @Override
    public int hashCode() {
        return 31 * offset + (int) unit.id;
    }
}
