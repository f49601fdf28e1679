package org.landfall.cfg.survey;

import java.util.ArrayList;
import java.util.List;
import org.landfall.cfg.machine.InstructionWalk;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.image.Image;
import org.landfall.image.Relocation;
import org.landfall.ir.Decoded;
import org.landfall.ir.FlowKind;
import org.landfall.support.Range;
import org.landfall.support.Ranges;
import org.landfall.support.Sorted;
import org.landfall.unwind.UnwindInfo;

/** Finds the code that a linker wrote for lazy binding, so that it is not taken for functions. */
final class StubFrames {
    private StubFrames() {}

    /** The frames of the program's own code. Also drops a frame that overlaps the one before it, or covers no code. */
    static List<UnwindInfo> without(List<UnwindInfo> frames, Ranges lazyBinding, Image image) {
        long[] lazy = lazyBinding.list().stream().mapToLong(Range::start).toArray();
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

    /**
     * The instructions for lazy binding that no section of stubs holds. Until it is bound, a jump slot points at them,
     * and they run on to a jump into the loader.
     */
    static Ranges lazyBindingCode(Image image, WorkerContext worker) {
        List<Range> instructions = new ArrayList<>();
        InstructionWalk<List<Range>> walk = new InstructionWalk<>(worker, null, InstructionWalk.Revisit.NEVER);
        for (Relocation slot : image.relocations().all()) {
            if (slot.kind() == Relocation.Kind.JUMP_SLOT && image.memory().stores(slot.address(), image.wordSize())) {
                walk.run(image.memory().at(slot.address()).word(), instructions, (instruction, found) -> {
                    if (isOutsideStubs(instruction.address, image)) {
                        found.add(new Range(instruction.address, instruction.next()));
                        followStraight(instruction, walk, found);
                    }
                    return true;
                });
            }
        }
        return new Ranges(instructions);
    }

    private static boolean isOutsideStubs(long address, Image image) {
        return image.isCode(address) && !image.layout().stubs().contains(address);
    }

    private static <S> void followStraight(Decoded instruction, InstructionWalk<S> walk, S state) {
        if (instruction.flow == FlowKind.NEXT || instruction.flow == FlowKind.JUMP) {
            walk.followDirect(instruction, state);
        }
    }
}
