package org.landfall.cfg.survey;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.image.Image;
import org.landfall.ir.Decoded;
import org.landfall.ir.Decoder;
import org.landfall.ir.FlowKind;
import org.landfall.support.Range;
import org.landfall.unwind.CallSiteRecord;
import org.landfall.unwind.UnwindInfo;
import org.landfall.values.Interpreter;

/** Decodes code from end to end, and notes every address that it names. It builds no graph. */
public final class Sweep {
    private static final int MAX_STRAIGHT_LINE = 1024;

    /** A jump or branch from one fragment to somewhere outside it. */
    public record Exit(Fragment from, long target, boolean conditional) {}

    final List<Fragment> fragments = new ArrayList<>();
    final List<Exit> exits = new ArrayList<>();
    final LongArrayList called = new LongArrayList();

    /** The targets of the calls that are the last instruction of a fragment. */
    final LongArrayList calledLast = new LongArrayList();

    /** What the fragments name. */
    final TakenAddresses framed;

    /** What code without a call frame names. It may be data, so none of this is taken for a function. */
    final TakenAddresses unframed;

    /** Whether a pad covers code without any call, as it does under {@code -fnon-call-exceptions}. */
    boolean padsCoverTraps;

    private final Image image;
    private final Decoder decoder;
    private final Interpreter interpreter;

    /** Where the straight-line code that began with part of an address starts, or 0. */
    private long partialStart;

    Sweep(Image image, WorkerContext worker) {
        this.image = image;
        this.decoder = worker.decoder();
        this.interpreter = worker.interpreter();
        framed = new TakenAddresses(image);
        unframed = new TakenAddresses(image);
    }

    void add(UnwindInfo frame) {
        Fragment fragment = new Fragment(frame);
        fragments.add(fragment);
        Range range = frame.range();
        BitSet callEnds = new BitSet();
        boolean sealed = true;
        FlowKind last = FlowKind.NEXT;
        for (long address = range.start(); address < range.end(); ) {
            Decoded instruction = decoder.decode(address);
            fragment.instructions.set((int) (address - range.start()));
            if (isPlain(instruction)) {
                fragment.plain.set((int) (address - range.start()));
            }
            address = instruction.next();
            last = instruction.padding ? last : instruction.flow;
            note(instruction, framed);
            if (instruction.flow != FlowKind.NEXT) {
                sealed &= noteTransfer(instruction, fragment);
                callEnds.set((int) (address - 1 - range.start()), instruction.flow.isCall());
            }
        }
        fragment.sealed = sealed && (last.isCall() || last == FlowKind.TRAP || last == FlowKind.JUMP);
        padsCoverTraps = padsCoverTraps || coversTraps(fragment, callEnds);
    }

    /** Adds what {@code other} has found to this one's findings. */
    void absorb(Sweep other) {
        fragments.addAll(other.fragments);
        exits.addAll(other.exits);
        called.addAll(other.called);
        calledLast.addAll(other.calledLast);
        framed.absorb(other.framed);
        unframed.absorb(other.unframed);
        padsCoverTraps |= other.padsCoverTraps;
    }

    private static boolean isPlain(Decoded instruction) {
        boolean names = instruction.use != Decoded.Use.NONE || instruction.immediate != 0;
        return instruction.flow == FlowKind.NEXT && !names && !instruction.partialAddress;
    }

    void addGap(Range gap) {
        for (long address = gap.start(); address < gap.end(); ) {
            Decoded instruction = decoder.decode(address);
            address = instruction.next();
            note(instruction, unframed);
        }
    }

    /**
     * Of the addresses that take several instructions, this finds the data that straight-line code names, which tells
     * where tables end. Exploration finds the rest.
     */
    private void note(Decoded instruction, TakenAddresses addresses) {
        addresses.note(instruction);
        if (partialStart == 0 && instruction.partialAddress) {
            partialStart = instruction.address;
        }
        if (partialStart != 0 && instruction.flow != FlowKind.NEXT) {
            boolean contiguous = instruction.address - partialStart < MAX_STRAIGHT_LINE;
            for (long address : interpreter
                    .mentions(partialStart, contiguous ? instruction.address : 0)
                    .computed()) {
                if (!image.isCode(address) && image.memory().maps(address)) {
                    addresses.data.add(address);
                }
            }
            partialStart = 0;
        }
    }

    /** Returns whether the transfer keeps control inside the fragment or its callees. */
    private boolean noteTransfer(Decoded instruction, Fragment fragment) {
        boolean inside = fragment.range().contains(instruction.target);
        switch (instruction.flow) {
            case CALL -> {
                boolean local = inside && instruction.target != fragment.start();
                if (!local) {
                    called.add(instruction.target);
                }
                if (!local && instruction.next() == fragment.range().end()) {
                    calledLast.add(instruction.target);
                }
                return !local;
            }
            case JUMP, BRANCH -> {
                if (!inside) {
                    exits.add(new Exit(fragment, instruction.target, instruction.flow == FlowKind.BRANCH));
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

    private static boolean coversTraps(Fragment fragment, BitSet callEnds) {
        for (CallSiteRecord site : fragment.callSites()) {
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
