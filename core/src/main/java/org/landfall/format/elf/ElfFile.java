package org.landfall.format.elf;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;
import org.landfall.image.Image;
import org.landfall.image.ObjectFile;
import org.landfall.image.Segment;
import org.landfall.support.Allowance;
import org.landfall.support.BadFileException;
import org.landfall.support.ByteReader;
import org.landfall.support.InputFiles;
import org.landfall.support.MalformedException;
import org.landfall.support.Range;
import org.landfall.support.Warnings;

/** The headers of an ELF file of either word size and byte order, over its mapped bytes. */
public final class ElfFile implements ObjectFile {
    public static final int OBJECT = 1;
    public static final int EXECUTABLE = 2;
    public static final int SHARED = 3;
    public static final int CORE = 4;

    // The types of program headers.
    public static final int LOAD = 1;
    public static final int DYNAMIC = 2;
    public static final int INTERPRETER = 3;
    public static final int NOTE = 4;
    public static final int TLS = 7;
    public static final int EH_FRAME_HEADER = 0x6474e550;
    public static final int RELRO = 0x6474e552;

    private static final int MAGIC = 0x7f454c46;
    private static final int IDENTIFICATION_SIZE = 16;

    /** Every address is looked up among the segments. Linux itself runs no file with more than 1,170. */
    private static final int MAX_SEGMENTS = 1024;

    private final Path path;
    private final ByteBuffer bytes;
    private final int wordSize;
    private final int type;
    private final int machine;
    private final long entry;
    private final Map<Integer, List<Segment>> segmentsByType = new HashMap<>();
    private final List<Section> sections;
    private final Map<String, Section> sectionsByName = new HashMap<>();

    private ElfFile(Path path, ByteBuffer bytes, int wordSize, Warnings warnings) throws BadFileException {
        this.path = path;
        this.bytes = bytes;
        this.wordSize = wordSize;
        requireBytes(0, wordSize == 8 ? 64 : 52, "ELF header");
        ByteReader header = whole().at(IDENTIFICATION_SIZE);
        type = header.u16();
        machine = header.u16();
        header.skip(4); // version
        entry = header.word();
        long segmentsOffset = header.word();
        long sectionsOffset = header.word();
        header.skip(6); // flags, header size
        readSegments(segmentsOffset, header.u16(), header.u16());
        SectionTable table = new SectionTable(whole(), sectionsOffset, header.u16(), header.u16(), header.u16());
        if (table.plausible()) {
            requireBytes(sectionsOffset, table.size(), "section headers");
        }
        sections = table.read(warnings);
        for (Section section : sections) {
            if (section.type() != Section.NO_BITS) {
                sectionsByName.putIfAbsent(section.name(), section);
            }
        }
    }

    public static ElfFile open(Path path, Warnings warnings) throws BadFileException {
        return of(path, InputFiles.map(path), warnings);
    }

    /** The file that an image of this format was loaded from. */
    public static ElfFile of(Image image) {
        return (ElfFile) image.file();
    }

    static boolean hasMagic(ByteBuffer bytes) {
        return bytes.limit() >= Integer.BYTES
                && bytes.duplicate().order(ByteOrder.BIG_ENDIAN).getInt(0) == MAGIC;
    }

    /** Reads a file that is already in memory; {@code path} only names it. */
    public static ElfFile of(Path path, ByteBuffer bytes, Warnings warnings) throws BadFileException {
        if (!hasMagic(bytes)) {
            throw new BadFileException(path, bytes.limit() == 0 ? "not an ELF file: it is empty" : "not an ELF file");
        }
        if (bytes.limit() < IDENTIFICATION_SIZE) {
            throw new BadFileException(path, "cut short: the file ends inside its ELF header");
        }
        int wordClass = bytes.get(4);
        int byteOrder = bytes.get(5);
        if (wordClass < 1 || wordClass > 2 || byteOrder < 1 || byteOrder > 2) {
            throw new BadFileException(path, "damaged ELF header: unknown word size or byte order");
        }
        bytes.order(byteOrder == 1 ? ByteOrder.LITTLE_ENDIAN : ByteOrder.BIG_ENDIAN);
        return new ElfFile(path, bytes, 4 * wordClass, warnings);
    }

    private void readSegments(long offset, int entrySize, int count) throws BadFileException {
        if (count == 0) {
            return;
        }
        if (entrySize < (wordSize == 8 ? 56 : 32)) {
            throw new BadFileException(path, "damaged ELF header: program headers of " + entrySize + " bytes");
        }
        if (count > MAX_SEGMENTS) {
            throw new BadFileException(path, count + " program headers, more than the limit of " + MAX_SEGMENTS);
        }
        requireBytes(offset, (long) entrySize * count, "program headers");
        ByteReader table = whole().at(offset);
        for (int index = 0; index < count; index++) {
            readSegment(table.take(entrySize));
        }
    }

    private void readSegment(ByteReader in) {
        int segmentType = in.s32();
        int wideFlags = wordSize == 8 ? in.s32() : 0;
        long offset = in.word();
        long address = in.word();
        in.word(); // physical address
        long fileSize = in.word();
        long memorySize = in.word();
        int flags = wordSize == 8 ? wideFlags : in.s32();
        Segment segment =
                new Segment(offset, address, fileSize, memorySize, in.word(), (flags & 1) != 0, (flags & 2) != 0);
        segmentsByType.computeIfAbsent(segmentType, key -> new ArrayList<>()).add(segment);
    }

    /** Refuses the file unless it holds {@code length} bytes at {@code offset}. */
    public void requireBytes(long offset, long length, String what) throws BadFileException {
        if (offset < 0 || length < 0 || length > bytes.limit() - offset) {
            throw new BadFileException(path, "cut short: its " + bytes.limit() + " bytes do not hold its " + what);
        }
    }

    @Override
    public Path path() {
        return path;
    }

    @Override
    public ByteBuffer bytes() {
        return bytes;
    }

    @Override
    public String buildId() {
        return DebugFiles.buildId(this);
    }

    @Override
    public @Nullable ByteReader contentOf(String name) {
        Section section = section(name);
        return section == null ? null : read(section);
    }

    @Override
    public boolean hasDebugSection(String name) {
        return section("." + name) != null || section(".z" + name) != null;
    }

    @Override
    public List<ByteReader> debugSections(String name) {
        Allowance room = Compression.allowance(this);
        return sections.stream()
                .filter(section ->
                        section.name().equals("." + name) || section.name().equals(".z" + name))
                .filter(section -> section.type() != Section.NO_BITS)
                .map(section -> Compression.content(this, section, room))
                .toList();
    }

    @Override
    public ObjectFile openCompanion(Path companion, Warnings warnings) throws BadFileException {
        return open(companion, warnings);
    }

    public int wordSize() {
        return wordSize;
    }

    public int type() {
        return type;
    }

    /** The architecture's number in the header. */
    int machine() {
        return machine;
    }

    public long entry() {
        return entry;
    }

    public List<Segment> segments(int segmentType) {
        return segmentsByType.getOrDefault(segmentType, List.of());
    }

    public List<Section> sections() {
        return sections;
    }

    /** The addresses of each section that is {@code wanted}. */
    List<Range> ranges(Predicate<Section> wanted) {
        return sections.stream().filter(wanted).map(Section::range).toList();
    }

    /** The first of a type. */
    public @Nullable Segment segment(int segmentType) {
        return segments(segmentType).isEmpty() ? null : segments(segmentType).get(0);
    }

    public @Nullable Section section(String name) {
        return sectionsByName.get(name);
    }

    /** The section that another one links to by index. */
    Section linked(Section from) {
        if (from.link() < 0 || from.link() >= sections.size()) {
            throw new MalformedException("it links to a section that does not exist");
        }
        return sections.get(from.link());
    }

    /** The stored bytes of a section, whose addresses start at the section's. */
    public ByteReader read(Section section) {
        return read(section.offset(), section.size(), section.address());
    }

    public ByteReader read(Segment segment) {
        return read(segment.offset(), segment.fileSize(), segment.address());
    }

    private ByteReader read(long offset, long size, long address) {
        if (offset < 0 || size < 0 || size > bytes.limit() - offset) {
            throw new MalformedException("it lies outside the file");
        }
        return new ByteReader(bytes, wordSize, (int) offset, (int) (offset + size), address);
    }

    private ByteReader whole() {
        return read(0, bytes.limit(), 0);
    }
}
