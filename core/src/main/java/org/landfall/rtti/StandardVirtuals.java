package org.landfall.rtti;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.LongFunction;
import org.landfall.image.Image;
import org.landfall.rtti.Vtables.Vtable;
import org.landfall.support.Range;
import org.landfall.support.Ranges;

/**
 * The virtual functions of one image that the C++ library can call: it knows only its own classes, so they are those
 * of the classes that derive from one.
 */
public final class StandardVirtuals {
    public static final long ANY_SLOT = -1;

    private static final List<String> STANDARD = List.of("St", "NSt", "Sd", "Si", "So", "N9__gnu_cxx", "N10__cxxabiv1");

    /** What libc++ builds {@code std::function} from. Only the program's own copy of that template calls it. */
    private static final String FUNCTION_OBJECTS = "NSt3__110__function";

    /** libstdc++ starts a thread in the function that follows the two destructors of one of these. */
    private static final Set<String> THREAD_STATES = Set.of("NSt6thread6_StateE", "NSt6thread10_Impl_baseE");

    private static final int THREAD_ENTRY_INDEX = 2;

    private final Image image;
    private final Map<Long, Set<Long>> bySlot = new HashMap<>();
    private final Set<Long> threadEntries = new TreeSet<>();
    private final Set<Long> untypedThreadEntries = new TreeSet<>();

    /** @param codeSlots the sorted addresses in data that hold a pointer to code */
    public StandardVirtuals(Image image, List<Vtable> vtables, long[] codeSlots, LongFunction<Type> typeAt) {
        this.image = image;
        List<Range> typed = new ArrayList<>();
        for (Vtable vtable : vtables) {
            add(vtable, new Ancestry(typeAt.apply(vtable.descriptor())));
            long size = (long) certainSlots(vtable).length * image.wordSize();
            typed.add(new Range(vtable.addressPoint(), vtable.addressPoint() + size));
        }
        addUntyped(codeSlots, new Ranges(typed));
    }

    /** Whether a mangled type belongs to the C++ library's namespaces. */
    public static boolean isStandard(String type) {
        return STANDARD.stream().anyMatch(type::startsWith);
    }

    /** The slots before the first null among the functions, where a vtable without a descriptor may begin. */
    public static long[] certainSlots(Vtable vtable) {
        long[] slots = vtable.slots();
        int count = 1;
        while (count < slots.length && (slots[count] != 0 || slots[count - 1] == 0)) {
            count++;
        }
        return Arrays.copyOf(slots, Math.min(count, slots.length));
    }

    private void add(Vtable vtable, Ancestry ancestry) {
        boolean isThread = ancestry.anyMatch(type -> THREAD_STATES.contains(type.name()));
        boolean known = ancestry.anyMatch(type -> type.shape() instanceof Type.Opaque
                || (isStandard(type.name()) && !type.name().startsWith(FUNCTION_OBJECTS)));
        for (int index = 0; known && index < vtable.slots().length; index++) {
            if (isThread && index == THREAD_ENTRY_INDEX) {
                threadEntries.add(vtable.slots()[index]);
            } else {
                add(index, vtable.slots()[index]);
            }
        }
    }

    /** Under {@code -fno-rtti} a vtable has a null descriptor, and its class may derive from anything. */
    private void addUntyped(long[] codeSlots, Ranges typed) {
        int word = image.wordSize();
        int index = -1;
        long previous = 0;
        for (long slot : codeSlots) {
            if (index >= 0 && slot == previous + word) {
                index++;
            } else {
                index = !typed.contains(slot) && followsUntypedHeader(slot) ? 0 : -1;
            }
            previous = slot;
            long function = image.pointerAt(slot).orElse(0);
            if (index >= 0) {
                add(index, function);
            }
            if (index == THREAD_ENTRY_INDEX) {
                untypedThreadEntries.add(function);
            }
        }
    }

    private boolean followsUntypedHeader(long slot) {
        int word = image.wordSize();
        return image.layout().constant().contains(slot)
                && image.pointerAt(slot - word).orElse(1) == 0
                && (int) image.pointerAt(slot - 2L * word).orElse(1) <= 0;
    }

    private void add(int index, long function) {
        if (function != 0) {
            for (long slot : new long[] {(long) index * image.wordSize(), ANY_SLOT}) {
                bySlot.computeIfAbsent(slot, key -> new TreeSet<>()).add(function);
            }
        }
    }

    /** The functions and imports at this offset of a vtable, or at {@link #ANY_SLOT}. */
    public Set<Long> inSlot(long slot) {
        return bySlot.getOrDefault(slot, Set.of());
    }

    /** The functions in which libstdc++ starts the threads of {@code std::thread}. */
    public Set<Long> threadEntries() {
        return threadEntries;
    }

    /** The functions that would be such, if their classes, which have no descriptors, were the states of threads. */
    public Set<Long> untypedThreadEntries() {
        return untypedThreadEntries;
    }
}
