package org.landfall.image;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.landfall.format.elf.ElfFile;
import org.landfall.format.elf.Section;
import org.landfall.format.elf.Segment;
import org.landfall.support.Range;
import org.landfall.support.Ranges;

/** Which addresses hold code, import stubs and data. Sections sharpen the answer; segments suffice. */
public final class Layout {
    private static final Set<String> CONSTANT_SECTIONS =
            Set.of(".data.rel.ro", ".got", ".got2", ".init_array", ".fini_array", ".preinit_array");

    /** Tables for the loader and the unwinder: the addresses in them are not the program's pointers. */
    private static final Set<String> METADATA_SECTIONS =
            Set.of(".eh_frame", ".eh_frame_hdr", ".gcc_except_table", ".interp", ".got.plt");

    private final Ranges code;
    private final Ranges stubs;
    private final Ranges data;
    private final Ranges constant;
    private final boolean fromSections;

    Layout(ElfFile file, Memory memory) {
        List<Section> sections = new ArrayList<>();
        for (Section section : file.sections()) {
            if (section.allocated() && section.type() != Section.NO_BITS && isStored(section, memory)) {
                sections.add(section);
            }
        }
        List<Range> codeSections = new ArrayList<>();
        List<Range> stubSections = new ArrayList<>();
        List<Range> dataSections = new ArrayList<>();
        for (Section section : sections) {
            if (section.executable()) {
                codeSections.add(section.range());
                if (section.name().startsWith(".plt") || section.name().equals(".iplt")) {
                    stubSections.add(section.range());
                }
            } else if (holdsProgramData(section)) {
                dataSections.add(section.range());
            }
        }
        fromSections = !codeSections.isEmpty();
        code = new Ranges(fromSections ? codeSections : stored(memory, true));
        stubs = new Ranges(stubSections);
        data = new Ranges(fromSections ? dataSections : stored(memory, false));
        constant = constantRanges(file, memory, sections);
    }

    private static boolean isStored(Section section, Memory memory) {
        Segment segment = memory.storing(section.address());
        return segment != null
                && section.size() > 0
                && section.size() <= segment.stored().end() - section.address();
    }

    private static boolean holdsProgramData(Section section) {
        boolean array = section.type() >= Section.INIT_ARRAY && section.type() <= Section.PREINIT_ARRAY;
        return array || (section.type() == Section.PROGRAM_BITS && !METADATA_SECTIONS.contains(section.name()));
    }

    /** Without sections, constants may share an executable segment with code. */
    private static List<Range> stored(Memory memory, boolean executableOnly) {
        List<Range> ranges = new ArrayList<>();
        for (Segment segment : memory.segments()) {
            if (segment.executable() || !executableOnly) {
                ranges.add(segment.stored());
            }
        }
        return ranges;
    }

    private static Ranges constantRanges(ElfFile file, Memory memory, List<Section> sections) {
        List<Range> ranges = new ArrayList<>();
        for (Segment segment : memory.segments()) {
            if (!segment.writable()) {
                ranges.add(segment.stored());
            }
        }
        Segment relro = file.segment(Segment.RELRO);
        if (relro != null) {
            ranges.add(relro.range());
        }
        for (Section section : sections) {
            if (CONSTANT_SECTIONS.contains(section.name())) {
                ranges.add(section.range());
            }
        }
        return new Ranges(ranges);
    }

    public Ranges code() {
        return code;
    }

    /** The linker's sections of import stubs; empty without section headers. */
    public Ranges stubs() {
        return stubs;
    }

    /** Where the program's own pointers may be stored. */
    public Ranges data() {
        return data;
    }

    /** Memory that is read-only, or becomes so after relocation. */
    public Ranges constant() {
        return constant;
    }

    /** Whether {@link #code} is known to hold little but code. */
    public boolean fromSections() {
        return fromSections;
    }
}
