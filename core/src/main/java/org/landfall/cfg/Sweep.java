package org.landfall.cfg;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.landfall.elf.Image;
import org.landfall.elf.Range;
import org.landfall.ir.Abi;
import org.landfall.ir.Decoder;
import org.landfall.ir.Flow;
import org.landfall.ir.Instruction;
import org.landfall.ir.Instruction.Use;
import org.landfall.unwind.CallFrame;
import org.landfall.unwind.CallSite;
import org.landfall.unwind.Lsda;

/** Decodes code from end to end, and notes every address that it names. It builds no graph. */
final class Sweep {
    /** A jump or branch from one fragment to somewhere outside it. */
    record Exit(Fragment from, long target, boolean conditional) {}

    final List<Fragment> fragments = new ArrayList<>();
    final List<Exit> exits = new ArrayList<>();
    final LongArrayList called = new LongArrayList();

    /** Code addresses and imports that are computed or loaded, rather than called. */
    final LongArrayList taken = new LongArrayList();

    final LongArrayList data = new LongArrayList();
    final LongArrayList written = new LongArrayList();

    /** Whether a pad covers code without any call, as it does under {@code -fnon-call-exceptions}. */
    boolean padsCoverTraps;

    private final Image image;
    private final Abi abi;
    private final Decoder decoder;

    Sweep(Image image, Abi abi, Decoder decoder) {
        this.image = image;
        this.abi = abi;
        this.decoder = decoder;
    }

    void add(CallFrame frame) {
        Fragment fragment = new Fragment(frame, image, abi);
        fragments.add(fragment);
        Range range = frame.range();
        BitSet callEnds = new BitSet();
        boolean sealed = true;
        Flow last = Flow.NEXT;
        for (long address = range.start(); address < range.end(); ) {
            Instruction instruction = decoder.decode(address);
            fragment.instructions.set((int) (address - range.start()));
            address = instruction.next();
            last = instruction.padding ? last : instruction.flow;
            noteData(instruction);
            noteCode(instruction, image, taken);
            if (instruction.flow != Flow.NEXT) {
                sealed &= noteTransfer(instruction, fragment);
                callEnds.set((int) (address - 1 - range.start()), instruction.flow.isCall());
            }
        }
        fragment.sealed = sealed && (last.isCall() || last == Flow.TRAP || last == Flow.JUMP);
        padsCoverTraps = padsCoverTraps || coversTraps(fragment, callEnds);
    }

    /** Code without a call frame may be data, so only what cannot invent a function is noted. */
    void addGap(Range gap) {
        for (long address = gap.start(); address < gap.end(); ) {
            Instruction instruction = decoder.decode(address);
            address = instruction.next();
            noteData(instruction);
        }
    }

    /** Returns whether the transfer keeps control inside the fragment or its callees. */
    private boolean noteTransfer(Instruction instruction, Fragment fragment) {
        boolean inside = fragment.range().contains(instruction.target);
        switch (instruction.flow) {
            case CALL -> {
                boolean local = inside && instruction.target != fragment.start();
                if (!local) {
                    called.add(instruction.target);
                }
                return !local;
            }
            case JUMP, BRANCH -> {
                if (!inside) {
                    exits.add(new Exit(fragment, instruction.target, instruction.flow == Flow.BRANCH));
                }
                return inside;
            }
            case RETURN, INDIRECT_JUMP, INVALID -> {
                return false;
            }
            default -> {
                return true;
            }
        }
    }

    private void noteData(Instruction instruction) {
        if (instruction.use != Use.NONE && (instruction.use != Use.INDEXES || !image.positionIndependent())) {
            data.add(instruction.reference);
            if (instruction.use == Use.WRITES) {
                written.add(instruction.reference);
            }
        }
        if (instruction.immediate != 0
                && !image.positionIndependent()
                && image.memory().maps(instruction.immediate)) {
            data.add(instruction.immediate);
        }
    }

    /** Adds the code address or import that {@code instruction} takes, if it takes one. */
    static void noteCode(Instruction instruction, Image image, LongArrayList taken) {
        long reference = instruction.reference;
        // The large code model takes an instruction's own address to find the global offset table.
        if (instruction.use == Use.FORMS && reference != instruction.address && image.isCode(reference)) {
            taken.add(reference);
        } else if (instruction.use == Use.INDEXES && !image.positionIndependent() && image.isCode(reference)) {
            taken.add(reference);
        }
        if (instruction.immediate != 0 && !image.positionIndependent() && image.isCode(instruction.immediate)) {
            taken.add(instruction.immediate);
        }
        if (instruction.use == Use.READS && !instruction.flow.isIndirect()) {
            CodePointers.inSlot(image, reference).ifPresent(taken::add);
        }
    }

    private static boolean coversTraps(Fragment fragment, BitSet callEnds) {
        Lsda lsda = fragment.lsda();
        for (CallSite site : lsda == null ? List.<CallSite>of() : lsda.callSites()) {
            if (site.pad() != 0
                    && site.start() < site.end()
                    && site.end() <= fragment.range().end()) {
                int call = callEnds.nextSetBit((int) (site.start() - fragment.start()));
                if (call < 0 || fragment.start() + call >= site.end()) {
                    return true;
                }
            }
        }
        return false;
    }
}
