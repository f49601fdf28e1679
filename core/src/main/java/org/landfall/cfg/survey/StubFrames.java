package org.landfall.cfg.survey;

import java.util.ArrayList;
import java.util.List;
import org.landfall.image.Image;
import org.landfall.image.Relocation;
import org.landfall.support.Sorted;
import org.landfall.unwind.dwarf.CallFrame;

/** Tells the call frames of the program's code from those that the linker wrote for its import stubs. */
final class StubFrames {
    private StubFrames() {}

    /** Also drops a frame that overlaps the one before it, or covers no code. */
    static List<CallFrame> without(List<CallFrame> frames, Image image) {
        long[] lazy = lazyBindingCode(image);
        List<CallFrame> own = new ArrayList<>(frames.size());
        long end = Long.MIN_VALUE;
        for (CallFrame frame : frames) {
            boolean stubs = image.layout().stubs().contains(frame.start())
                    || Sorted.after(lazy, frame.start() - 1) < frame.range().end();
            if (!stubs && frame.start() >= end && image.isCode(frame.start())) {
                own.add(frame);
                end = frame.range().end();
            }
        }
        return own;
    }

    /** Until it is bound, a jump slot points into the stubs, which finds them without section headers. */
    private static long[] lazyBindingCode(Image image) {
        return Sorted.of(image.relocations().stream()
                .filter(relocation -> relocation.kind() == Relocation.Kind.JUMP_SLOT)
                .filter(relocation -> image.memory().stores(relocation.address(), image.wordSize()))
                .mapToLong(relocation -> image.memory().at(relocation.address()).word())
                .toArray());
    }
}
