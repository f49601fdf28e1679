package org.landfall.dwarf;

import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;
import org.landfall.dwarf.Entry.Field;
import org.landfall.dwarf.Sections.Name;
import org.landfall.support.ByteReader;
import org.landfall.support.MalformedException;
import org.landfall.support.Range;

/**
 * Reads range lists and location lists, in the formats of DWARF 5, of the versions before it, and of GNU's split units.
 */
final class AddressLists {
    private static final int END = 0;
    private static final int BASE_INDEX = 1;
    private static final int INDEX_INDEX = 2;
    private static final int INDEX_LENGTH = 3;
    private static final int OFFSET_PAIR = 4;
    private static final int BASE = 5;
    private static final int START_END = 6;
    private static final int START_LENGTH = 7;

    /** Only location lists have this kind, so the later DW_LLE codes are one above their DW_RLE counterparts. */
    private static final int DEFAULT_LOCATION = 5;

    private static final int GNU_VIEW_PAIR = 9;

    private final Unit unit;
    private final boolean hasExpressions;
    private final BiConsumer<Range, ByteReader> sink;
    private final int addressSize;
    private long base;

    private AddressLists(Unit unit, boolean hasExpressions, BiConsumer<Range, ByteReader> sink) {
        this.unit = unit;
        this.hasExpressions = hasExpressions;
        this.sink = sink;
        addressSize = unit.encoding.addressSize();
        base = unit.baseAddress();
    }

    /** The address ranges of a unit, function or scope, without those that the linker discarded. */
    static List<Range> code(Entry entry) {
        List<Range> ranges = new ArrayList<>(1);
        Field list = entry.field(Attribute.RANGES);
        Field high = entry.field(Attribute.HIGH_PC);
        if (list != null) {
            new AddressLists(entry.unit, false, (range, unused) -> ranges.add(range)).readRanges(list);
        } else if (high != null) {
            long low = entry.address(Attribute.LOW_PC);
            boolean absolute = high.form() == Form.ADDR || Entry.isIndexedAddress(high.form());
            long end = absolute ? entry.address(Attribute.HIGH_PC) : low + entry.number(Attribute.HIGH_PC, 0);
            if (isKept(low, entry.unit.encoding.addressSize()) && low < end) {
                ranges.add(new Range(low, end));
            }
        }
        return ranges;
    }

    /** Linkers give discarded code the address 0, 1, -1 or -2. */
    static boolean isKept(long address, int addressSize) {
        return address > 1 && (addressSize == 8 || address < 0xfffffffeL);
    }

    /** Passes each range of a location list to {@code sink}, with its location expression. */
    static void locations(Unit unit, Field list, BiConsumer<Range, ByteReader> sink) {
        AddressLists reader = new AddressLists(unit, true, sink);
        if (unit.encoding.version() == 5) {
            reader.readKinds(reader.start(list, Name.LOCLISTS, unit.bases().locations()));
        } else if (unit.file.split) {
            reader.readKinds(reader.start(list, Name.LOC, 0));
        } else {
            reader.readPairs(reader.start(list, Name.LOC, 0));
        }
    }

    private void readRanges(Field list) {
        if (unit.encoding.version() == 5) {
            readKinds(start(list, Name.RNGLISTS, unit.bases().ranges()));
            return;
        }
        long shift = unit.file.split ? unit.skeleton.root().number(Attribute.GNU_RANGES_BASE, 0) : 0;
        readPairs(unit.skeleton.sections.at(Name.RANGES, shift + unit.number(list)));
    }

    private ByteReader start(Field list, Name section, long table) {
        long number = unit.number(list);
        if (list.form() != Form.RNGLISTX && list.form() != Form.LOCLISTX) {
            return unit.sections.at(section, number);
        }
        int size = unit.encoding.offsetSize();
        long offset = unit.sections.at(section, table + number * size).unsigned(size);
        return unit.sections.at(section, table + offset);
    }

    private void readPairs(ByteReader in) {
        long selectsBase = addressSize == 8 ? -1 : 0xffffffffL;
        while (true) {
            long first = in.unsigned(addressSize);
            long second = in.unsigned(addressSize);
            if (first == 0 && second == 0) {
                return;
            } else if (first == selectsBase) {
                base = second;
            } else {
                addRelative(first, second, in);
            }
        }
    }

    private void readKinds(ByteReader in) {
        for (int kind = in.u8(); kind != END; kind = in.u8()) {
            if (hasExpressions && kind == GNU_VIEW_PAIR) {
                in.uleb();
                in.uleb();
            } else if (hasExpressions && kind == DEFAULT_LOCATION) {
                add(0, 0, in);
            } else {
                readItem(hasExpressions && kind > DEFAULT_LOCATION ? kind - 1 : kind, in);
            }
        }
    }

    private void readItem(int kind, ByteReader in) {
        switch (kind) {
            case BASE_INDEX -> base = unit.indexedAddress(in.uleb());
            case BASE -> base = in.unsigned(addressSize);
            case INDEX_INDEX -> add(unit.indexedAddress(in.uleb()), unit.indexedAddress(in.uleb()), in);
            case OFFSET_PAIR -> addRelative(in.uleb(), in.uleb(), in);
            case START_END -> add(in.unsigned(addressSize), in.unsigned(addressSize), in);
            case INDEX_LENGTH, START_LENGTH -> {
                long start = kind == INDEX_LENGTH ? unit.indexedAddress(in.uleb()) : in.unsigned(addressSize);
                add(start, start + (unit.encoding.version() == 5 ? in.uleb() : in.u32()), in);
            }
            default -> throw new MalformedException("an address list has an item of kind " + kind);
        }
    }

    /** In DWARF 5, a base address of 0 marks discarded code. Before it, 0 means that the pairs are absolute. */
    private void addRelative(long first, long second, ByteReader in) {
        boolean kept = isKept(base, addressSize) || (base == 0 && unit.encoding.version() < 5);
        add(kept ? base + first : 0, base + second, in);
    }

    private void add(long start, long end, ByteReader in) {
        long length = !hasExpressions ? 0 : unit.encoding.version() == 5 ? in.uleb() : in.u16();
        ByteReader expression = in.take(length);
        // An empty range of a location list still says where a value is at that address.
        if (isKept(start, addressSize) && (start < end || (hasExpressions && start == end))) {
            sink.accept(new Range(start, end), expression);
        }
    }
}
