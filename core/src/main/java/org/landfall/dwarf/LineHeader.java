package org.landfall.dwarf;

import java.util.ArrayList;
import java.util.List;
import org.landfall.dwarf.Encoding.Contribution;
import org.landfall.support.ByteReader;
import org.landfall.support.MalformedException;

/** The header of a line table: the constants of its program, and its file names. */
final class LineHeader {
    private static final int PATH = 1;
    private static final int DIRECTORY_INDEX = 2;

    private record Item(String name, long directory) {}

    final int instructionLength;
    final int lineBase;
    final int lineRange;
    final int opcodeBase;
    final byte[] operandCounts;
    final ByteReader program;

    /** Indexed by the file number that rows and {@code DW_AT_call_file} use. */
    final List<String> files = new ArrayList<>();

    private final List<String> directories = new ArrayList<>();

    LineHeader(Unit unit, ByteReader section) {
        Contribution table = Contribution.read(section);
        program = table.body();
        int version = program.u16();
        program.skip(version >= 5 ? 2 : 0); // address and segment sizes
        ByteReader in = program.take(program.unsigned(table.offsetSize()));
        instructionLength = in.u8();
        in.skip(version >= 4 ? 2 : 1); // operations per instruction, and whether rows start as statements
        lineBase = (byte) in.u8();
        lineRange = in.u8();
        opcodeBase = in.u8();
        operandCounts = in.bytes(opcodeBase - 1L);
        if (version < 2 || version > 5 || lineRange == 0) {
            throw new MalformedException("a line table has version " + version + " and range " + lineRange);
        }
        String home = unit.root().string(Attribute.COMP_DIR);
        if (version == 5) {
            Encoding sizes = new Encoding(
                    version, table.offsetSize(), unit.encoding.addressSize(), unit.encoding.littleEndian());
            for (Item item : items(unit, sizes, in)) {
                directories.add(directories.isEmpty() ? item.name() : joined(directories.get(0), item.name()));
            }
            items(unit, sizes, in).forEach(this::addFile);
        } else {
            readOldLists(home, in);
        }
    }

    private void readOldLists(String home, ByteReader in) {
        directories.add(home);
        for (String name = in.string(); !name.isEmpty(); name = in.string()) {
            directories.add(joined(home, name));
        }
        files.add("");
        for (String name = in.string(); !name.isEmpty(); name = in.string()) {
            addFile(new Item(name, in.uleb()));
            in.uleb(); // time
            in.uleb(); // size
        }
    }

    private static List<Item> items(Unit unit, Encoding sizes, ByteReader in) {
        int[] format = new int[2 * in.u8()];
        for (int index = 0; index < format.length; index++) {
            format[index] = (int) in.uleb();
        }
        long count = in.uleb();
        if (count < 0 || count > in.remaining()) {
            throw new MalformedException("a line table lists more files than it holds");
        }
        List<Item> items = new ArrayList<>();
        while (items.size() < count) {
            String name = "";
            long directory = 0;
            for (int index = 0; index < format.length; index += 2) {
                int form = format[index + 1];
                switch (format[index]) {
                    case PATH -> name = unit.characters(form, in, sizes).string();
                    case DIRECTORY_INDEX -> directory = sizes.number(form, in);
                    default -> sizes.skip(form, in);
                }
            }
            items.add(new Item(name, directory));
        }
        return items;
    }

    private void addFile(Item file) {
        boolean listed = file.directory() >= 0 && file.directory() < directories.size();
        files.add(joined(listed ? directories.get((int) file.directory()) : "", file.name()));
    }

    private static String joined(String directory, String name) {
        if (name.startsWith("/") || directory.isEmpty()) {
            return name;
        }
        return directory.endsWith("/") ? directory + name : directory + "/" + name;
    }
}
