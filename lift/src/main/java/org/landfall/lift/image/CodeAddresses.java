package org.landfall.lift.image;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.function.LongConsumer;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Program;
import org.landfall.image.Image;
import org.landfall.image.Symbol;
import org.landfall.ir.Decoded;
import org.landfall.support.Range;
import org.landfall.support.Sorted;

/** The address-taken code addresses. It over-approximates, since a false one costs only a stub. */
public final class CodeAddresses {
    private CodeAddresses() {}

    /** Sorted. */
    public static long[] of(Program program) {
        Image image = program.image();
        LongArrayList found = new LongArrayList();
        LongConsumer note = address -> {
            if (image.isCode(address)) {
                found.add(address);
            }
        };
        List<LongArrayList> named = program.code()
                .workers()
                .map(program.functions(), (worker, function) -> namedBy(function, worker, image));
        named.forEach(addresses -> addresses.forEach(note));
        image.relocations().all().forEach(relocation -> note.accept(relocation.value()));
        image.symbols().all().stream()
                .filter(Symbol::exported)
                .mapToLong(Symbol::address)
                .forEach(note);
        note.accept(image.header().entry());
        found.addElements(found.size(), image.initialisers());
        found.addElements(found.size(), image.finalisers());
        if (!image.positionIndependent()) {
            image.layout().data().list().forEach(range -> scan(image, range, note));
        }
        return Sorted.of(found);
    }

    private static LongArrayList namedBy(FunctionCfg function, WorkerContext worker, Image image) {
        LongArrayList named = new LongArrayList();
        function.parts().forEach(part -> named.add(part.unwindInfo().personality()));
        for (int block = 0; block < function.blockCount(); block++) {
            for (long address = function.start(block); address < function.end(block); ) {
                Decoded instruction = worker.decoder().decode(address);
                boolean absolute = !image.positionIndependent();
                if (instruction.use != Decoded.Use.NONE && (absolute || instruction.use != Decoded.Use.INDEXES)) {
                    named.add(instruction.reference);
                }
                if (absolute && instruction.immediate != 0) {
                    named.add(instruction.immediate);
                }
                address = instruction.next();
            }
            for (int index = 0; function.indirect(block) != null && index < function.calleeCount(block); index++) {
                named.add(function.callee(block, index));
            }
        }
        return named;
    }

    /** Fixed-address data has no relocations to mark pointers, so any four bytes may be one, even unaligned. */
    private static void scan(Image image, Range range, LongConsumer note) {
        ByteBuffer bytes = image.memory().bytes();
        int start = image.memory().offsetOf(range.start());
        long size = Math.min(range.size(), bytes.limit() - start);
        for (int offset = 0; start >= 0 && offset + Integer.BYTES <= size; offset++) {
            note.accept(Integer.toUnsignedLong(bytes.getInt(start + offset)));
        }
    }
}
