package org.landfall.calls.facts;

import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.facts.Source.Kind;
import org.landfall.cfg.model.Program;
import org.landfall.cfg.survey.Survey;
import org.landfall.image.Image;
import org.landfall.image.Relocation;
import org.landfall.image.Segment;
import org.landfall.support.Sorted;

/** Tells which constants of an image are addresses, and which of those can lead to code. Thread-safe. */
public final class ConstantAddresses {
    /** How far into a constant object its first pointer to code is looked for. */
    private static final int MAX_HEADER = 512;

    /** Where the made-up addresses of thread-local variables start, and how far they lie apart for each byte of a slot. */
    private static final long THREAD_LOCALS = 1L << 32;

    private static final int THREAD_LOCAL_SPREAD = 64;

    private final Program program;
    private final Image image;

    public ConstantAddresses(Program program) {
        this.program = program;
        image = program.image();
    }

    /** A constant of an instruction, which is an address only in a file at a fixed address. */
    Pointer constant(long value) {
        long unsigned = image.wordSize() == Integer.BYTES ? Integer.toUnsignedLong((int) value) : value;
        if (!image.positionIndependent() && image.memory().maps(unsigned)) {
            return Pointer.address(unsigned);
        }
        return Pointer.number(image.wordSize() == Integer.BYTES ? (int) value : value);
    }

    /** What the word at {@code address} holds in every run, or null if it can change. */
    @Nullable
    Pointer fixedAt(long address) {
        Relocation relocation = image.relocationAt(address);
        if (relocation != null
                && relocation.kind() == Relocation.Kind.OPAQUE
                && image.layout().offsetTables().contains(address)) {
            // The offset of a thread-local variable, such as the one that std::call_once leaves its closure in.
            return Pointer.address(THREAD_LOCALS + (address & 0xffffff) * THREAD_LOCAL_SPREAD);
        }
        OptionalLong value = image.layout().offsetTables().contains(address)
                ? image.pointerAt(address)
                : program.code().workers().constants().read(address, image.wordSize());
        if (value.isEmpty()) {
            return null;
        }
        return image.relocationAt(address) != null ? Pointer.address(value.getAsLong()) : constant(value.getAsLong());
    }

    /** The address that the word at {@code cell} starts out with, if that can lead to code; else 0. */
    public long initialAt(long cell) {
        boolean isAddress = !image.positionIndependent() || image.relocationAt(cell) != null;
        long value = isAddress ? image.pointerAt(cell).orElse(0) : 0;
        return value != 0 && matters(value) ? value : 0;
    }

    /** The same pointer, unless it is the address of a label, a string or other plain constants. */
    Pointer ifItMatters(Pointer pointer) {
        return !pointer.is(Kind.ADDRESS) || matters(pointer.offset()) ? pointer : Pointer.NOTHING;
    }

    boolean isCode(Pointer pointer) {
        return pointer.is(Kind.ADDRESS) && image.isCode(pointer.offset());
    }

    private boolean matters(long address) {
        Survey survey = program.code().survey();
        if (image.isCode(address)) {
            return program.indexOf(address) >= 0 || survey.fragmentAt(address) == null;
        }
        Segment segment = image.memory().storing(address);
        if (segment == null) {
            return image.imports().contains(address) || image.memory().maps(address) || address / THREAD_LOCALS == 1;
        }
        return segment.writable()
                || (!image.positionIndependent()
                        && Sorted.after(survey.pointers().slots(), address - 1) - address < MAX_HEADER);
    }
}
