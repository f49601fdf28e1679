package org.landfall.rtti;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.landfall.image.Image;
import org.landfall.image.Symbol;
import org.landfall.support.Range;

/** Finds vtables by their header: in constant data, an offset to the top and then a class's type descriptor. */
public final class Vtables {
    private static final long MAX_OBJECT_SIZE = 1L << 28;

    /**
     * One vtable; a class with several bases has several.
     *
     * @param addressPoint what an object's vtable pointer holds: the address of slot 0
     * @param descriptor the address of the class's type descriptor
     * @param slots the content of each slot; 0 where an abstract class has no destructor
     */
    public record Vtable(long addressPoint, long descriptor, long[] slots) {}

    private final Image image;
    private final int word;
    private final Map<Long, Boolean> classDescriptors = new HashMap<>();

    private Vtables(Image image) {
        this.image = image;
        this.word = image.wordSize();
    }

    /** The vtables around {@code codeSlots}: the sorted addresses in data that hold a pointer to code. */
    public static List<Vtable> find(Image image, long[] codeSlots) {
        Vtables finder = new Vtables(image);
        List<Vtable> vtables = new ArrayList<>();
        long covered = Long.MIN_VALUE;
        for (long slot : codeSlots) {
            long addressPoint = slot < covered ? 0 : finder.addressPointBefore(slot, covered);
            if (addressPoint != 0) {
                Vtable vtable = finder.read(addressPoint);
                vtables.add(vtable);
                covered = addressPoint + (long) vtable.slots().length * image.wordSize();
            }
            covered = Math.max(covered, slot + image.wordSize());
        }
        return vtables;
    }

    private long addressPointBefore(long slot, long limit) {
        if (!image.layout().constant().contains(slot) || slot % word != 0) {
            return 0;
        }
        long first = slot;
        while (first - word >= limit && isSlot(first - word)) {
            first -= word;
        }
        long offsetToTop =
                image.pointerAt(first - 2L * word).orElse(1) << (Long.SIZE - 8 * word) >> (Long.SIZE - 8 * word);
        boolean plausible = offsetToTop <= MAX_OBJECT_SIZE && offsetToTop > -MAX_OBJECT_SIZE && offsetToTop % 4 == 0;
        boolean isNumber = image.relocationAt(first - 2L * word) == null;
        return plausible
                        && isNumber
                        && isClassDescriptor(image.pointerAt(first - word).orElse(0))
                ? first
                : 0;
    }

    private boolean isClassDescriptor(long address) {
        return classDescriptors.computeIfAbsent(address, key -> {
            Symbol imported = image.importAt(address);
            DescriptorKind kind = imported == null ? DescriptorKind.at(address, image) : null;
            return imported != null ? imported.name().startsWith("_ZTI") : kind != null && kind.isClass();
        });
    }

    private boolean isSlot(long address) {
        long content = image.pointerAt(address).orElse(-1);
        Symbol imported = image.importAt(content);
        if (imported != null) {
            return (imported.kind() != Symbol.Kind.OBJECT && !imported.name().startsWith("_ZT")) || isThunk(imported);
        }
        return content == 0 || image.isCode(content);
    }

    private static boolean isThunk(Symbol symbol) {
        return symbol.name().startsWith("_ZTh")
                || symbol.name().startsWith("_ZTv")
                || symbol.name().startsWith("_ZTc");
    }

    private Vtable read(long addressPoint) {
        LongArrayList slots = new LongArrayList();
        Range section = image.layout().data().around(addressPoint);
        for (long slot = addressPoint; section != null && section.contains(slot) && isSlot(slot); slot += word) {
            slots.add(image.pointerAt(slot).orElse(0));
        }
        while (!slots.isEmpty() && slots.getLong(slots.size() - 1) == 0) {
            slots.removeLong(slots.size() - 1);
        }
        return new Vtable(addressPoint, image.pointerAt(addressPoint - word).orElse(0), slots.toLongArray());
    }
}
