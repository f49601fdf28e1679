package org.landfall.cfg.machine;

import org.landfall.image.Image;
import org.landfall.ir.Decoder;
import org.landfall.ir.InstructionSet;
import org.landfall.ir.Ops;
import org.landfall.values.ConstantMemory;
import org.landfall.values.Interpreter;

/** The reusable buffers that one thread works with. */
public final class WorkerContext {
    final Image image;
    private final Decoder decoder;
    private final Interpreter interpreter;
    private final Ops ops = new Ops();
    public final AddressMarks decoded;

    public WorkerContext(Image image, InstructionSet isa, ConstantMemory memory) {
        this.image = image;
        decoder = isa.newDecoder(image.memory());
        interpreter = new Interpreter(isa.newDecoder(image.memory()), isa.abi(), memory);
        decoded = new AddressMarks();
    }

    public Decoder decoder() {
        return decoder;
    }

    public Interpreter interpreter() {
        return interpreter;
    }

    /** The operations of the instruction that {@link #decoder} read last, until the next call. */
    public Ops lowered() {
        ops.clear();
        decoder.lower(ops);
        return ops;
    }

    /** The mask of the registers that the instructions from {@code start} to {@code end} write. */
    public long written(long start, long end) {
        long mask = 0;
        for (long address = start; address < end; ) {
            address = decoder.decode(address).next();
            mask |= lowered().written();
        }
        return mask;
    }

    /** Whether an instruction starts at {@code address} when decoding begins at {@code start}. */
    public boolean isBoundary(long start, long address) {
        long boundary = start;
        while (boundary < address) {
            boundary = decoder.decode(boundary).next();
        }
        return boundary == address;
    }

    /** The first address from {@code start} on that holds no padding, or one at or past {@code limit}. */
    public long skipPadding(long start, long limit) {
        long address = start;
        while (address < limit && decoder.decode(address).padding) {
            address = decoder.decode(address).next();
        }
        return address;
    }
}
