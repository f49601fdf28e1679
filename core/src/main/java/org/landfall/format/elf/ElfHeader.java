package org.landfall.format.elf;

import java.util.ArrayList;
import java.util.List;
import org.landfall.image.Header;
import org.landfall.image.Header.FunctionList;
import org.landfall.image.Machine;
import org.landfall.support.Range;
import org.landfall.support.Ranges;

/** Reads the {@link Header} from the dynamic table, or from the sections of a static executable. */
record ElfHeader(ElfFile file, DynamicTable dynamic) {
    private static final long PIE_FLAG = 0x08000000;

    Header read(Machine machine) {
        List<Range> beforeMain = new ArrayList<>(
                arrays(DynamicTable.PREINIT_ARRAY, DynamicTable.PREINIT_ARRAY_SIZE, Section.PREINIT_ARRAY));
        beforeMain.addAll(arrays(DynamicTable.INIT_ARRAY, DynamicTable.INIT_ARRAY_SIZE, Section.INIT_ARRAY));
        List<Range> atExit = arrays(DynamicTable.FINI_ARRAY, DynamicTable.FINI_ARRAY_SIZE, Section.FINI_ARRAY);
        return new Header(
                machine,
                file.entry(),
                file.type() == ElfFile.SHARED,
                isLibrary(),
                address(DynamicTable.GOT, file.section(".got.plt") != null ? ".got.plt" : ".got"),
                dynamic.has(DynamicTable.NEEDED),
                dynamic.strings(DynamicTable.NEEDED),
                dynamic.strings(DynamicTable.SONAME),
                new FunctionList(address(DynamicTable.INIT, ".init"), beforeMain),
                new FunctionList(address(DynamicTable.FINI, ".fini"), atExit));
    }

    private boolean isLibrary() {
        boolean shared = file.type() == ElfFile.SHARED && (dynamic.get(DynamicTable.FLAGS_1) & PIE_FLAG) == 0;
        return shared && (dynamic.has(DynamicTable.SONAME) || file.segment(ElfFile.INTERPRETER) == null);
    }

    private long address(long tag, String sectionName) {
        Section section = file.section(sectionName);
        return dynamic.has(tag) || section == null ? dynamic.get(tag) : section.address();
    }

    private List<Range> arrays(long addressTag, long sizeTag, int sectionType) {
        long start = dynamic.get(addressTag);
        return dynamic.has(addressTag)
                ? List.of(new Range(start, start + dynamic.get(sizeTag)))
                : new Ranges(file.ranges(section -> section.type() == sectionType)).list();
    }
}
