package org.landfall.cfg.survey;

import java.util.ArrayList;
import java.util.List;
import org.landfall.image.Image;
import org.landfall.image.Relocation;
import org.landfall.support.Sorted;
import org.landfall.unwind.UnwindInfo;

/** Tells the call frames of the program's code from those that the linker wrote for its import stubs. */
final class StubFrames {
    private StubFrames() {}

    /** Also drops a frame that overlaps the one before it, or covers no code. */
    static List<UnwindInfo> without(List<UnwindInfo> frames, Image image) {
        long[] lazy = lazyBindingCode(image);
        List<UnwindInfo> own = new ArrayList<>(frames.size());
        long end = Long.MIN_VALUE;
        for (UnwindInfo frame : frames) {
            boolean stubs = image.layout().stubs().contains(frame.range().start())
                    || Sorted.after(lazy, frame.range().start() - 1)
                            < frame.range().end();
            if (!stubs
                    && frame.range().start() >= end
                    && image.isCode(frame.range().start())) {
                own.add(frame);
                end = frame.range().end();
            }
        }
        return own;
    }

    /** Until it is bound, a jump slot points into the stubs, which finds them without section headers. */
    private static long[] lazyBindingCode(Image image) {
        return Sorted.of(image.relocations().all().stream()
                .filter(relocation -> relocation.kind() == Relocation.Kind.JUMP_SLOT)
                .filter(relocation -> image.memory().stores(relocation.address(), image.wordSize()))
                .mapToLong(relocation -> image.memory().at(relocation.address()).word())
                .toArray());
    }
}
