package org.landfall.unwind.dwarf;

import it.unimi.dsi.fastutil.longs.Long2LongOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.landfall.image.Image;
import org.landfall.image.Layout;
import org.landfall.image.Segment;
import org.landfall.support.Allowance;
import org.landfall.support.ByteReader;
import org.landfall.support.Doubt;
import org.landfall.support.Hex;
import org.landfall.support.MalformedException;
import org.landfall.support.Range;
import org.landfall.support.Sorted;
import org.landfall.support.Warnings;
import org.landfall.unwind.itanium.LsdaAreas;
import org.landfall.unwind.itanium.PointerEncoding;

/** Reads the call frames of {@code .eh_frame}. */
public final class CallFrames {
    private static final long EXTENDED_LENGTH = 0xffffffffL;

    /** The only encoding of the header's search table that unwinders use: 4 signed bytes from the header's start. */
    private static final int SEARCH_TABLE_ENCODING = 0x3b;

    /** What it takes to turn a frame address into a stack height: the stack pointer's DWARF number, and a size. */
    public record Stack(int pointer, int returnAddressSize) {}

    final Image image;
    final Stack stack;
    private final List<CallFrame> frames = new ArrayList<>();
    private final Map<Long, CommonEntry> commonEntries = new HashMap<>();
    private final LongArrayList areaStarts = new LongArrayList();
    private @Nullable LsdaAreas areas;

    /** Neither the records of real frames nor the code that they cover come to more than the file. */
    private final long mostBytes;

    private final Allowance recordBytes;

    private CallFrames(Image image, Stack stack) {
        this.image = image;
        this.stack = stack;
        mostBytes = 2L * image.memory().bytes().limit();
        recordBytes = new Allowance(mostBytes, "it overlaps other call frames");
    }

    /** Every frame that covers code, by start address. */
    public static List<CallFrame> read(Image image, Stack stack) {
        return new CallFrames(image, stack).readAll();
    }

    private List<CallFrame> readAll() {
        if (!readThroughSearchTable()) {
            readSection();
        }
        frames.sort(Comparator.comparingLong(CallFrame::start));
        if (frames.stream().mapToLong(frame -> frame.range().size()).sum() > mostBytes) {
            dropOverlapping();
        }
        areas = new LsdaAreas(
                image,
                areaStarts,
                frames.stream().mapToLong(frame -> frame.lsda).toArray());
        return frames;
    }

    LsdaAreas areas() {
        return Objects.requireNonNull(areas);
    }

    /** Of frames that overlap, the unwinder's search finds the one that starts last. */
    private void dropOverlapping() {
        List<CallFrame> all = List.copyOf(frames);
        frames.clear();
        for (int index = 0; index < all.size(); index++) {
            CallFrame frame = all.get(index);
            if (index + 1 < all.size()
                    && frame.range().contains(all.get(index + 1).start())) {
                image.warnings()
                        .add(
                                Warnings.Kind.DAMAGE,
                                "the call frame of the code at " + Hex.of(frame.start()) + " overlaps the next");
                image.warnings().doubts().addLostFrames();
            } else {
                frames.add(frame);
            }
        }
    }

    /** The search table locates each frame alone, so one damaged length does not hide the frames after it. */
    private boolean readThroughSearchTable() {
        Range header = image.layout().find(Layout.Landmark.CALL_FRAME_INDEX);
        if (header == null || header.size() == 0) {
            return false;
        }
        try {
            return readSearchTable(image.memory().at(header.start()));
        } catch (MalformedException problem) {
            image.warnings().damaged("the call-frame index", problem);
            image.warnings().doubts().addLostFrames();
            return false;
        }
    }

    private boolean readSearchTable(ByteReader in) {
        long header = in.address();
        in.skip(1); // version
        PointerEncoding sectionEncoding = PointerEncoding.read(in);
        PointerEncoding countEncoding = PointerEncoding.read(in);
        int tableEncoding = in.u8();
        ByteReader section = image.memory().at(sectionEncoding.pointer(in, image, 0));
        if (countEncoding.omitted() || tableEncoding != SEARCH_TABLE_ENCODING) {
            readInOrder(section);
            return true;
        }
        long count = countEncoding.number(in);
        if (count < 0 || count > in.remaining() / 8) {
            throw new MalformedException("it counts more frames than it holds");
        }
        Long2LongOpenHashMap codeByRecord = new Long2LongOpenHashMap((int) count);
        for (int index = 0; index < count; index++) {
            long code = header + in.s32();
            codeByRecord.put(header + in.s32(), code);
        }
        List<CallFrame> unlisted = new ArrayList<>();
        for (long record : withUnlisted(Sorted.of(codeByRecord.keySet()), section)) {
            int before = frames.size();
            readListed(record, codeByRecord.get(record), section);
            if (!codeByRecord.containsKey(record)) {
                unlisted.addAll(frames.subList(before, frames.size()));
            }
        }
        warnOfHidden(unlisted);
        return count > 0;
    }

    /** @param code where the search table says that the frame starts, or 0 */
    private void readListed(long record, long code, ByteReader section) {
        try {
            int before = frames.size();
            readFrame(record(section.at(record)), section);
            if (code != 0 && frames.size() > before && frames.get(before).start() != code) {
                image.warnings()
                        .doubts()
                        .add(Doubt.DAMAGED_CALL_FRAME, frames.get(before).start());
                throw new MalformedException("its index gives it another address");
            }
        } catch (MalformedException problem) {
            warn(record, code, problem);
        }
    }

    /** The unwinder finds no frame there, so an exception ends the program in code that the index leaves out. */
    private void warnOfHidden(List<CallFrame> unlisted) {
        if (unlisted.isEmpty()) {
            return;
        }
        Map<Long, Long> counts =
                frames.stream().collect(Collectors.groupingBy(CallFrame::start, Collectors.counting()));
        for (CallFrame frame : unlisted) {
            if (frame.range().end() > frame.start() && counts.getOrDefault(frame.start(), 0L) == 1) {
                image.warnings()
                        .add(
                                Warnings.Kind.DAMAGE,
                                "the call-frame index leaves out the code at " + Hex.of(frame.start())
                                        + ", so no exception can pass it");
                image.warnings().doubts().add(Doubt.DAMAGED_CALL_FRAME, frame.start());
            }
        }
    }

    /** A linker lists one frame for each address, and may choose an empty one; the other lies after a listed record. */
    private long[] withUnlisted(long[] listed, ByteReader section) {
        Range whole = image.layout().find(Layout.Landmark.CALL_FRAMES);
        LongArrayList records = new LongArrayList(listed);
        for (int index = 0; index < listed.length; index++) {
            long end = index + 1 < listed.length ? listed[index + 1] : whole == null ? 0 : whole.end();
            addFollowing(listed[index], end, section, records);
        }
        return Sorted.of(records);
    }

    private static void addFollowing(long listed, long end, ByteReader section, LongArrayList records) {
        try {
            ByteReader in = section.at(listed);
            while (record(in).hasMore()
                    && in.address() < end
                    && in.at(in.address()).u32() != 0) {
                records.add(in.address());
            }
        } catch (MalformedException reportedLater) {
            // The record is read again as a frame.
        }
    }

    private void readSection() {
        Range section = image.layout().find(Layout.Landmark.CALL_FRAMES);
        try {
            if (section != null && section.size() > 0) {
                readInOrder(image.memory().at(section.start()).take(section.size()));
            } else if (!image.layout().fromSections()) {
                FrameSearch.start(image)
                        .ifPresent(start -> readInOrder(image.memory().at(start)));
            }
        } catch (MalformedException problem) {
            image.warnings().damaged("the call-frame table", problem);
            image.warnings().doubts().addLostFrames();
        }
    }

    private void readInOrder(ByteReader section) {
        while (section.hasMore()) {
            long address = section.address();
            ByteReader record = record(section);
            if (!record.hasMore()) {
                return;
            }
            try {
                readFrame(record, section);
            } catch (MalformedException problem) {
                warn(address, 0, problem);
            }
        }
    }

    private static ByteReader record(ByteReader in) {
        long length = in.u32();
        return in.take(length == EXTENDED_LENGTH ? in.u64() : length);
    }

    private void readFrame(ByteReader record, ByteReader section) {
        long field = record.address();
        int distance = record.s32();
        if (distance == 0) {
            return;
        }
        CallFrame frame = new CallFrame(record, commonEntry(section, field - distance), frames.size(), this);
        areaStarts.add(frame.lsda);
        if (frame.range().size() == 0 || frame.start() == 0) {
            return; // left behind by discarded or empty code
        }
        Segment segment = image.memory().storing(frame.start());
        if (segment == null
                || frame.range().size() < 0
                || frame.range().size() > segment.fileSize()
                || !segment.stored().contains(frame.range().end() - 1)) {
            throw new MalformedException("it covers addresses outside the file");
        }
        recordBytes.spend(record.remaining());
        frames.add(frame);
    }

    private CommonEntry commonEntry(ByteReader section, long address) {
        CommonEntry entry = commonEntries.get(address);
        if (entry == null) {
            ByteReader record = record(section.at(address));
            if (record.s32() != 0) {
                throw new MalformedException("it does not point to a common entry");
            }
            entry = new CommonEntry(record, image);
            commonEntries.put(address, entry);
        }
        return entry;
    }

    private void warn(long record, long code, MalformedException problem) {
        image.warnings().damaged("the call frame at " + Hex.of(record), problem);
        if (code != 0 && image.isCode(code)) {
            image.warnings().doubts().add(Doubt.DAMAGED_CALL_FRAME, code);
        } else {
            image.warnings().doubts().addLostFrames();
        }
    }
}
