package org.landfall.dwarf;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.landfall.dwarf.Sections.Name;
import org.landfall.support.ByteReader;

/** One unit's table from addresses to source lines. */
final class LineTable {
    private static final int EXTENDED = 0;
    private static final int COPY = 1;
    private static final int ADVANCE_PC = 2;
    private static final int ADVANCE_LINE = 3;
    private static final int SET_FILE = 4;
    private static final int SET_COLUMN = 5;
    private static final int CONST_ADD_PC = 8;
    private static final int FIXED_ADVANCE_PC = 9;
    private static final int END_SEQUENCE = 1;
    private static final int SET_ADDRESS = 2;

    /** Rows with rising addresses, from {@code first} up to but not including {@code limit}. */
    private record Sequence(int first, int limit, long end) {}

    private final NavigableMap<Long, Sequence> sequences = new TreeMap<>();
    private final LongArrayList addresses = new LongArrayList();

    /** The file, line and column of each row. */
    private final IntArrayList positions = new IntArrayList();

    private final List<String> files;
    private final int addressSize;

    private long address;
    private int file = 1;
    private int line = 1;
    private int column;
    private int firstRow;

    LineTable(Unit unit) {
        addressSize = unit.encoding.addressSize();
        long offset = unit.root().number(Attribute.STMT_LIST, -1);
        LineHeader header = offset < 0 ? null : new LineHeader(unit, unit.sections.at(Name.LINE, offset));
        files = header == null ? List.of() : header.files;
        while (header != null && header.program.hasMore()) {
            step(header, header.program);
        }
    }

    private void step(LineHeader header, ByteReader in) {
        int opcode = in.u8();
        if (opcode >= header.opcodeBase) {
            address += advanceOf(opcode, header);
            line += header.lineBase + (opcode - header.opcodeBase) % header.lineRange;
            addRow();
            return;
        }
        switch (opcode) {
            case EXTENDED -> extended(in.take(in.uleb()));
            case COPY -> addRow();
            case ADVANCE_PC -> address += in.uleb() * header.instructionLength;
            case ADVANCE_LINE -> line += (int) in.sleb();
            case SET_FILE -> file = (int) in.uleb();
            case SET_COLUMN -> column = (int) in.uleb();
            case CONST_ADD_PC -> address += advanceOf(0xff, header);
            case FIXED_ADVANCE_PC -> address += in.u16();
            default -> {
                for (int operand = 0; operand < header.operandCounts[opcode - 1]; operand++) {
                    in.uleb();
                }
            }
        }
    }

    private static long advanceOf(int opcode, LineHeader header) {
        return (long) ((opcode - header.opcodeBase) / header.lineRange) * header.instructionLength;
    }

    private void extended(ByteReader in) {
        int opcode = in.hasMore() ? in.u8() : 0;
        if (opcode == SET_ADDRESS) {
            address = in.unsigned(in.remaining());
        } else if (opcode == END_SEQUENCE) {
            long start = firstRow < addresses.size() ? addresses.getLong(firstRow) : 0;
            if (AddressLists.isKept(start, addressSize) && start < address) {
                sequences.putIfAbsent(start, new Sequence(firstRow, addresses.size(), address));
            }
            firstRow = addresses.size();
            address = 0;
            file = 1;
            line = 1;
            column = 0;
        }
    }

    private void addRow() {
        addresses.add(address);
        positions.add(file);
        positions.add(line);
        positions.add(column);
    }

    String fileName(long number) {
        return number >= 0 && number < files.size() ? files.get((int) number) : "";
    }

    /** The last row that starts at or before {@code wanted}, as a frame of {@code function}. */
    @Nullable
    SourceFrame at(long wanted, String function) {
        Map.Entry<Long, Sequence> found = sequences.floorEntry(wanted);
        if (found == null || wanted >= found.getValue().end()) {
            return null;
        }
        int low = found.getValue().first();
        int high = found.getValue().limit();
        while (high - low > 1) {
            int middle = (low + high) >>> 1;
            if (addresses.getLong(middle) <= wanted) {
                low = middle;
            } else {
                high = middle;
            }
        }
        return new SourceFrame(
                function,
                fileName(positions.getInt(3 * low)),
                positions.getInt(3 * low + 1),
                positions.getInt(3 * low + 2));
    }
}
