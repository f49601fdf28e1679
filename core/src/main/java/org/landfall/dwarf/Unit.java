package org.landfall.dwarf;

import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import org.jspecify.annotations.Nullable;
import org.landfall.dwarf.Encoding.Contribution;
import org.landfall.dwarf.Sections.Name;
import org.landfall.support.ByteReader;
import org.landfall.support.Hex;
import org.landfall.support.Lazy;
import org.landfall.support.MalformedException;

/** A compilation, partial or type unit. Only its header is read at first. */
final class Unit {
    private static final int TYPE = 2;
    private static final int SKELETON = 4;
    private static final int SPLIT_COMPILE = 5;
    private static final int SPLIT_TYPE = 6;

    /** Where the unit's tables start in their sections. */
    record Bases(long strings, long addresses, long ranges, long locations) {}

    final UnitFile file;
    final Sections sections;
    final Encoding encoding;
    final long start;

    /** A type's signature, or the DWO id that ties a skeleton to its split unit. */
    final long id;

    final long typeOffset;
    final boolean isType;
    private final ByteReader body;
    private final long rootOffset;
    private final Lazy<Long2ObjectMap<Abbreviation>> abbreviations;
    private final Lazy<Bases> bases = new Lazy<>(this::readBases);
    private final Lazy<Outline> outline = new Lazy<>(() -> new Outline(this));
    private final Lazy<LineTable> lines = new Lazy<>(() -> new LineTable(this));

    /** The unit in the linked file that holds this one's addresses and lines: itself, unless it is split off. */
    volatile Unit skeleton = this;

    Unit(UnitFile file, Sections sections, ByteReader in, boolean inTypeSection) {
        this.file = file;
        this.sections = sections;
        start = in.address();
        Contribution contribution = Contribution.read(in);
        body = contribution.body();
        int offsetSize = contribution.offsetSize();
        int version = body.u16();
        if (version < 2 || version > 5) {
            throw new MalformedException("the unit at " + Hex.of(start) + " has version " + version);
        }
        int kind = version == 5 ? body.u8() : 0;
        int addressSize = version == 5 ? body.u8() : 0;
        long table = body.unsigned(offsetSize);
        encoding = new Encoding(version, offsetSize, version == 5 ? addressSize : body.u8(), sections.littleEndian());
        isType = inTypeSection || kind == TYPE || kind == SPLIT_TYPE;
        id = isType || kind == SKELETON || kind == SPLIT_COMPILE ? body.u64() : 0;
        typeOffset = isType ? body.unsigned(offsetSize) : 0;
        rootOffset = body.address();
        abbreviations = new Lazy<>(() -> file.abbreviations(sections, table, encoding));
    }

    Entry root() {
        return entryAt(rootOffset);
    }

    Outline outline() {
        return outline.get();
    }

    LineTable lines() {
        return skeleton.lines.get();
    }

    Bases bases() {
        return bases.get();
    }

    ByteReader at(long offset) {
        return body.at(offset);
    }

    Entry entryAt(long offset) {
        Entry entry = read(at(offset));
        if (entry == null) {
            throw new MalformedException("there is no entry at " + Hex.of(offset));
        }
        return entry;
    }

    /** Reads up to an entry's attributes. Null marks the end of a list of children. */
    @Nullable
    Entry read(ByteReader in) {
        long offset = in.address();
        long code = in.uleb();
        if (code == 0) {
            return null;
        }
        Abbreviation shape = abbreviations.get().get(code);
        if (shape == null) {
            throw new MalformedException("the entry at " + Hex.of(offset) + " has an unknown abbreviation");
        }
        return new Entry(this, (int) offset, shape, (int) in.address());
    }

    /** A split unit's tables start just after their headers. */
    private Bases readBases() {
        Entry root = root();
        int length = encoding.offsetSize() == 8 ? 12 : 4;
        boolean implied = file.split && encoding.version() == 5;
        return new Bases(
                root.number(Attribute.STR_OFFSETS_BASE, implied ? length + 4 : 0),
                root.number(Attribute.ADDR_BASE, root.number(Attribute.GNU_ADDR_BASE, 0)),
                root.number(Attribute.RNGLISTS_BASE, implied ? length + 8 : 0),
                root.number(Attribute.LOCLISTS_BASE, implied ? length + 8 : 0));
    }

    long indexedAddress(long index) {
        int size = encoding.addressSize();
        return skeleton.sections
                .at(Name.ADDR, skeleton.bases().addresses() + index * size)
                .unsigned(size);
    }

    /** The base address of range and location lists, until an item of the list sets another. */
    long baseAddress() {
        return skeleton.root().address(Attribute.LOW_PC);
    }

    long number(Entry.Field field) {
        return encoding.number(field.form(), field.in());
    }

    ByteReader characters(Entry.Field field) {
        return characters(field.form(), field.in(), encoding);
    }

    /** A cursor at the characters of a string that {@code in} holds or refers to. */
    ByteReader characters(int form, ByteReader in, Encoding sizes) {
        return switch (form) {
            case Form.STRING -> in;
            case Form.STRP -> sections.at(Name.STR, sizes.number(form, in));
            case Form.LINE_STRP -> sections.at(Name.LINE_STR, sizes.number(form, in));
            case Form.STRP_SUP, Form.GNU_STRP_ALT -> file.supplement().sections.at(Name.STR, sizes.number(form, in));
            case Form.STRX, Form.STRX1, Form.STRX2, Form.STRX3, Form.STRX4, Form.GNU_STR_INDEX -> {
                long cell = bases().strings() + sizes.number(form, in) * encoding.offsetSize();
                yield sections.at(Name.STR, sections.at(Name.STR_OFFSETS, cell).unsigned(encoding.offsetSize()));
            }
            default -> throw new MalformedException("a string has form " + Hex.of(form));
        };
    }
}
