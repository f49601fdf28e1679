package org.landfall.cfg.machine;

import java.util.List;
import org.landfall.image.Image;
import org.landfall.image.Memory;
import org.landfall.image.Relocation;
import org.landfall.ir.Abi;
import org.landfall.ir.Decoded;
import org.landfall.ir.Decoder;
import org.landfall.ir.FlowKind;
import org.landfall.ir.InstructionSet;
import org.landfall.ir.Ops;

/**
 * A front end for code that the loader writes addresses into: code that is not position-independent, in a file that
 * is. Its decoders see the code as it runs, and print it as it is stored.
 */
record RelocatedCode(Image image, InstructionSet plain, Memory relocated) implements InstructionSet {
    /** {@code isa} itself, unless the image has relocations in its code. */
    static InstructionSet of(Image image, InstructionSet isa) {
        List<Relocation> inCode = image.relocations().all().stream()
                .filter(relocation -> image.isCode(relocation.address()))
                .toList();
        return inCode.isEmpty()
                ? isa
                : new RelocatedCode(image, isa, image.memory().relocated(inCode));
    }

    @Override
    public Abi abi() {
        return plain.abi();
    }

    @Override
    public Decoder newDecoder(Memory stored) {
        return new RelocatedDecoder(image, plain.newDecoder(relocated), plain.newDecoder(stored));
    }

    private static final class RelocatedDecoder implements Decoder {
        private final Image image;
        private final Decoder running;
        private final Decoder stored;
        private long address;

        RelocatedDecoder(Image image, Decoder running, Decoder stored) {
            this.image = image;
            this.running = running;
            this.stored = stored;
        }

        @Override
        public Decoded decode(long start) {
            address = start;
            Decoded instruction = running.decode(start);
            FlowKind flow = instruction.flow;
            if (flow == FlowKind.CALL || flow == FlowKind.JUMP || flow == FlowKind.BRANCH) {
                retarget(instruction);
            }
            return instruction;
        }

        /** An import's address is out of the reach of a displacement, so the target is replaced after decoding. */
        private void retarget(Decoded instruction) {
            for (long field = instruction.address; field < instruction.next(); field++) {
                Relocation relocation = image.relocationAt(field);
                if (relocation != null && relocation.kind() == Relocation.Kind.BRANCH) {
                    instruction.target = relocation.value();
                } else if (relocation != null) {
                    instruction.flow = FlowKind.INVALID;
                }
            }
        }

        @Override
        public void lower(Ops ops) {
            running.lower(ops);
        }

        @Override
        public String format() {
            stored.decode(address);
            return stored.format();
        }
    }
}
