package org.landfall.format.elf;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import org.landfall.image.Layout;
import org.landfall.image.Layout.Landmark;
import org.landfall.image.Memory;
import org.landfall.image.Segment;
import org.landfall.support.Range;
import org.landfall.support.Ranges;

/** Reads the {@link Layout} from the sections of a file, or from its segments if it has none. */
record ElfLayout(ElfFile file, Memory memory) {
    private static final Set<String> CONSTANT_SECTIONS =
            Set.of(".data.rel.ro", ".got", ".got2", ".init_array", ".fini_array", ".preinit_array");

    /** Tables for the loader and the unwinder: the addresses in them are not the program's pointers. */
    private static final Set<String> METADATA_SECTIONS =
            Set.of(".eh_frame", ".eh_frame_hdr", ".gcc_except_table", ".interp", ".got.plt");

    private static final Map<String, Landmark> LANDMARKS = Map.of(
            ".text",
            Landmark.TEXT,
            ".eh_frame",
            Landmark.CALL_FRAMES,
            ".bolt.org.text",
            Landmark.SUPERSEDED_TEXT,
            ".gopclntab",
            Landmark.GO_FUNCTIONS,
            ".go.buildinfo",
            Landmark.GO_BUILD_INFO);

    Layout read() {
        List<Range> code = loaded(Section::executable);
        boolean fromSections = !code.isEmpty();
        // Without sections, constants may share an executable segment with code.
        return new Layout(
                new Ranges(fromSections ? code : segments(Segment::executable)),
                new Ranges(loaded(ElfLayout::holdsStubs)),
                new Ranges(fromSections ? loaded(ElfLayout::holdsProgramData) : segments(any -> true)),
                constant(),
                new Ranges(file.ranges(section ->
                        section.name().startsWith(".rodata") || section.name().startsWith(".data.rel.ro"))),
                new Ranges(file.ranges(section -> section.name().startsWith(".got"))),
                new Ranges(file.ranges(ElfLayout::isStartUpList)),
                landmarks(),
                fromSections);
    }

    private List<Range> loaded(Predicate<Section> wanted) {
        return file.ranges(section -> wanted.test(section) && isLoaded(section));
    }

    private boolean isLoaded(Section section) {
        Segment segment =
                section.allocated() && section.type() != Section.NO_BITS ? memory.storing(section.address()) : null;
        return segment != null
                && section.size() > 0
                && section.size() <= segment.stored().end() - section.address();
    }

    private List<Range> segments(Predicate<Segment> wanted) {
        return memory.segments().stream().filter(wanted).map(Segment::stored).toList();
    }

    private static boolean holdsStubs(Section section) {
        return section.executable()
                && (section.name().startsWith(".plt")
                        || section.name().equals(".iplt")
                        || section.name().equals(".glink"));
    }

    private static boolean holdsProgramData(Section section) {
        boolean plain = section.type() == Section.PROGRAM_BITS && !METADATA_SECTIONS.contains(section.name());
        return !section.executable() && (plain || isStartUpList(section));
    }

    private static boolean isStartUpList(Section section) {
        return section.type() >= Section.INIT_ARRAY && section.type() <= Section.PREINIT_ARRAY;
    }

    private Ranges constant() {
        List<Range> ranges = new ArrayList<>(segments(segment -> !segment.writable()));
        ranges.addAll(loaded(section -> CONSTANT_SECTIONS.contains(section.name())));
        Segment relro = file.segment(ElfFile.RELRO);
        if (relro != null) {
            ranges.add(relro.range());
        }
        return new Ranges(ranges);
    }

    private Map<Landmark, Range> landmarks() {
        Map<Landmark, Range> found = new EnumMap<>(Landmark.class);
        LANDMARKS.forEach((name, landmark) -> {
            Section section = file.section(name);
            if (section != null) {
                found.put(landmark, section.range());
            }
        });
        Segment index = file.segment(ElfFile.EH_FRAME_HEADER);
        if (index != null) {
            found.put(Landmark.CALL_FRAME_INDEX, index.stored());
        }
        return found;
    }
}
