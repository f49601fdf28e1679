package org.landfall.cfg.survey;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.LongPredicate;
import org.landfall.image.Image;
import org.landfall.image.Relocation;
import org.landfall.support.Range;
import org.landfall.support.Sorted;
import org.landfall.unwind.UnwindInfo;

/** The pointers in an image's data. Relocations give them exactly; a file at a fixed address is searched for them. */
public final class CodePointers {
    private final Image image;
    private final LongArrayList slots = new LongArrayList();
    private final LongArrayList resolvers = new LongArrayList();
    private final LongArrayList dataTargets = new LongArrayList();
    private final long[] sortedSlots;

    CodePointers(Image image, List<UnwindInfo> frames) {
        this.image = image;
        for (Relocation relocation : image.relocations().all()) {
            if (relocation.kind() == Relocation.Kind.RESOLVER) {
                resolvers.add(relocation.value());
            } else if (relocation.kind() == Relocation.Kind.POINTER) {
                note(relocation.address(), relocation.value());
            } else if (relocation.kind() == Relocation.Kind.GOT_SLOT) {
                dataTargets.add(relocation.value());
            }
        }
        if (!image.positionIndependent()) {
            long[] starts =
                    frames.stream().mapToLong(frame -> frame.range().start()).toArray();
            image.layout().data().list().forEach(range -> search(range, starts));
        }
        sortedSlots = Sorted.of(slots);
    }

    /** What the global offset table's slot at {@code address} holds, if that is code or an import. */
    static OptionalLong inSlot(Image image, long address) {
        Relocation relocation = image.relocationAt(address);
        boolean isSlot = relocation != null && relocation.kind() == Relocation.Kind.GOT_SLOT;
        return relocation != null && isSlot && isTarget(image, relocation.value())
                ? OptionalLong.of(relocation.value())
                : OptionalLong.empty();
    }

    private static boolean isTarget(Image image, long value) {
        return image.isCode(value) || image.imports().contains(value);
    }

    private void note(long slot, long value) {
        if (isTarget(image, value)) {
            slots.add(slot);
        }
        if (!image.layout().fromSections() || !image.isCode(value)) {
            dataTargets.add(value);
        }
    }

    /** A packed structure can hold a pointer at any offset; there, only the start of a call frame is believed. */
    private void search(Range range, long[] frameStarts) {
        ByteBuffer bytes = image.memory().bytes();
        int word = image.wordSize();
        int first = image.memory().offsetOf(range.start());
        int count = (int) Math.min(range.size(), bytes.limit() - first) - word + 1;
        for (int index = 0; index < count; index++) {
            long value = word == 8 ? bytes.getLong(first + index) : bytes.getInt(first + index) & 0xffffffffL;
            long slot = range.start() + index;
            boolean isAddress = value != 0 && image.memory().maps(value) && image.relocationAt(slot) == null;
            if (isAddress && (slot % word == 0 || Sorted.contains(frameStarts, value))) {
                note(slot, value);
            }
        }
    }

    /** The sorted addresses that hold a pointer to code or to an import. */
    public long[] slots() {
        return sortedSlots;
    }

    /** What those slots hold. */
    public LongArrayList targets() {
        LongArrayList targets = new LongArrayList(sortedSlots.length);
        for (long slot : sortedSlots) {
            targets.add(image.pointerAt(slot).orElse(0));
        }
        return targets;
    }

    /**
     * Sorted: the targets of all slots but those in jump tables. A run of slots, up to the next of {@code
     * objectStarts}, is a jump table if any of them points at a label.
     */
    long[] targetsOutsideJumpTables(long[] objectStarts, LongPredicate isLabel) {
        LongArrayList targets = targets();
        LongArrayList outside = new LongArrayList();
        int first = 0;
        for (int next = 1; next <= sortedSlots.length; next++) {
            boolean continues = next < sortedSlots.length
                    && sortedSlots[next] == sortedSlots[next - 1] + image.wordSize()
                    && !Sorted.contains(objectStarts, sortedSlots[next]);
            if (!continues) {
                if (targets.subList(first, next).longStream().noneMatch(isLabel)) {
                    outside.addAll(targets.subList(first, next));
                }
                first = next;
            }
        }
        return Sorted.of(outside);
    }

    /** The IFUNC resolvers that the loader calls. */
    public long[] resolvers() {
        return Sorted.of(resolvers);
    }

    /** The addresses of data that pointers in data hold. */
    public LongArrayList dataTargets() {
        return dataTargets;
    }
}
