package org.landfall.dwarf;

import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.landfall.format.elf.ElfFile;
import org.landfall.support.BadFileException;
import org.landfall.support.Hex;
import org.landfall.support.Range;
import org.landfall.support.Warnings;
import org.landfall.testing.Tools;

/** The entries of a file, as our reader and as {@code llvm-dwarfdump} see them, in one form: a line for each fact. */
final class DwarfDump {
    private static final Pattern ENTRY = Pattern.compile("^0x([0-9a-f]+): +DW_TAG");
    private static final Pattern NAME = Pattern.compile("^ +DW_AT_name\t\\(\"(.*)\"\\)$");
    private static final Pattern TYPE = Pattern.compile("^ +DW_AT_type\t\\(0x([0-9a-f]+)");
    private static final Pattern RANGE = Pattern.compile("^ +\\[0x([0-9a-f]+), +0x([0-9a-f]+)\\)");
    private static final Pattern ATTRIBUTE = Pattern.compile("^ +DW_AT_(\\w+)");

    private DwarfDump() {}

    static List<String> ours(Path file) throws BadFileException {
        List<String> facts = new ArrayList<>();
        Sections sections = new Sections(ElfFile.open(file, new Warnings()), false);
        for (Unit unit : new UnitFile(sections, false, null).units()) {
            Deque<Entry> pending = new ArrayDeque<>(List.of(unit.root()));
            while (!pending.isEmpty()) {
                Entry entry = pending.pop();
                describe(entry, facts);
                List<Entry> children = entry.children();
                for (int index = children.size() - 1; index >= 0; index--) {
                    pending.push(children.get(index));
                }
            }
        }
        return facts;
    }

    private static void describe(Entry entry, List<String> facts) {
        facts.add("entry " + Hex.of(entry.offset));
        for (int attribute : entry.shape.attributes()) {
            if (attribute == Attribute.NAME) {
                facts.add("name " + entry.string(attribute));
            } else if (attribute == Attribute.TYPE) {
                facts.add("type " + Hex.of(entry.reference(attribute).offset));
            } else if (attribute == Attribute.RANGES) {
                AddressLists.code(entry).forEach(range -> add(range, facts));
            } else if (attribute == Attribute.LOCATION && entry.block(attribute) == null) {
                AddressLists.locations(entry.unit, entry.field(attribute), (range, expression) -> add(range, facts));
            }
        }
    }

    private static void add(Range range, List<String> facts) {
        if (range.start() > 1 && range.size() > 0) {
            facts.add("range " + Hex.of(range.start()) + " " + Hex.of(range.end()));
        }
    }

    static List<String> llvm(Path file) {
        List<String> facts = new ArrayList<>();
        String attribute = "";
        for (String line : Tools.output("llvm-dwarfdump", file).split("\n", -1)) {
            Matcher found = ATTRIBUTE.matcher(line);
            attribute = found.find() ? found.group(1) : attribute;
            if (found.usePattern(ENTRY).reset().find()) {
                facts.add("entry " + Hex.of(number(found, 1)));
            } else if (found.usePattern(NAME).reset().find()) {
                facts.add("name " + found.group(1));
            } else if (found.usePattern(TYPE).reset().find()) {
                facts.add("type " + Hex.of(number(found, 1)));
            } else if (found.usePattern(RANGE).reset().find()
                    && List.of("ranges", "location").contains(attribute)) {
                add(new Range(number(found, 1), number(found, 2)), facts);
            }
        }
        return facts;
    }

    private static long number(Matcher found, int group) {
        return Long.parseUnsignedLong(found.group(group), 16);
    }
}
