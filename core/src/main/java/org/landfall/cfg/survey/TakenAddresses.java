package org.landfall.cfg.survey;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import org.landfall.image.Image;
import org.landfall.ir.Decoded;
import org.landfall.ir.Decoded.Use;

/** Collects the addresses that single instructions name, other than as the target of a direct transfer. */
public final class TakenAddresses {
    /** Code addresses and imports that are computed or loaded. */
    public final LongArrayList code = new LongArrayList(0);

    public final LongArrayList data = new LongArrayList(0);
    final LongArrayList written = new LongArrayList(0);
    final LongArrayList read = new LongArrayList(0);

    /** Whether an instruction takes its own address, as the large code model does to find the global offset table. */
    boolean findsGot;

    private final Image image;
    private final LongArrayList offsets = new LongArrayList(0);
    private final long got;

    public TakenAddresses(Image image) {
        this.image = image;
        got = image.header().globalOffsetTable();
    }

    public void note(Decoded instruction) {
        if (instruction.immediate != 0) {
            // A 32-bit machine puts offsets from the table in displacements; a 64-bit one has no room there.
            noteNumber(instruction.immediate, image.wordSize() == Long.BYTES);
        }
        long reference = instruction.reference;
        if (instruction.use == Use.INDEXES) {
            noteNumber(reference, image.wordSize() < Long.BYTES);
        } else if (instruction.use == Use.FORMS && reference == instruction.address) {
            findsGot = true;
        } else if (instruction.use == Use.FORMS) {
            noteAddress(reference);
        } else if (instruction.use != Use.NONE) {
            noteAccess(reference, instruction);
        }
    }

    /** A number is an address only in a file at a fixed address; in any file it may be an offset from the table. */
    private void noteNumber(long number, boolean mayBeOffset) {
        if (!image.positionIndependent() && image.memory().maps(number)) {
            noteAddress(number);
        }
        long address = image.wordSize() == Long.BYTES ? got + number : (got + number) & 0xffffffffL;
        if (mayBeOffset && got != 0 && image.memory().maps(address)) {
            offsets.add(address);
        }
    }

    public void noteAddress(long address) {
        data.add(address);
        if (image.isCode(address) || image.imports().contains(address)) {
            code.add(address);
        }
    }

    private void noteAccess(long address, Decoded instruction) {
        if (instruction.use == Use.WRITES) {
            written.add(address);
        } else {
            read.add(address);
        }
        if (instruction.flow.isIndirect()) {
            data.add(address);
        } else {
            noteAccess(address);
        }
    }

    public void noteAccess(long address) {
        data.add(address);
        CodePointers.inSlot(image, address).ifPresent(code::add);
    }

    /** For code that is known to reach its addresses by offsets from the global offset table. */
    public void believeOffsets() {
        for (long address : offsets) {
            noteAddress(address);
            noteAccess(address);
        }
        offsets.clear();
    }

    void absorb(TakenAddresses other) {
        code.addAll(other.code);
        data.addAll(other.data);
        written.addAll(other.written);
        read.addAll(other.read);
        offsets.addAll(other.offsets);
        findsGot |= other.findsGot;
    }
}
