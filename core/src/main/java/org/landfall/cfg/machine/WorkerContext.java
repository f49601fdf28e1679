package org.landfall.cfg.machine;

import org.landfall.image.Image;
import org.landfall.ir.Decoder;
import org.landfall.ir.InstructionSet;
import org.landfall.ir.Ops;
import org.landfall.values.ConstantMemory;
import org.landfall.values.Interpreter;

/** The reusable buffers that one thread works with. */
public final class WorkerContext {
    private final Decoder decoder;
    private final Interpreter interpreter;
    private final Ops ops = new Ops();
    public final AddressMarks decoded;

    public WorkerContext(Image image, InstructionSet isa, ConstantMemory memory) {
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
}
