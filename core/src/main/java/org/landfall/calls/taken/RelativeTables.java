package org.landfall.calls.taken;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.LongPredicate;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.cfg.model.Program;
import org.landfall.image.Image;
import org.landfall.support.Range;
import org.landfall.support.Ranges;
import org.landfall.support.Sorted;

/**
 * Finds the functions in tables of 32-bit offsets from the table's own start, such as Clang's relative vtables. No
 * relocation marks them, so constant data is searched, and only in a file that shows a sign of having any.
 */
final class RelativeTables {
    private static final int ENTRY = Integer.BYTES;

    /** The destructors of an abstract class may be null. */
    private static final int MAX_NULLS_IN_A_ROW = 2;

    private final Image image;
    private final LongPredicate isFunction;
    private final LongArrayList targets = new LongArrayList();

    private RelativeTables(Image image, LongPredicate isFunction) {
        this.image = image;
        this.isFunction = isFunction;
    }

    static long[] targets(Program program, LongPredicate isFunction) {
        Image image = program.image();
        RelativeTables tables = new RelativeTables(image, isFunction);
        if (program.functions().stream().anyMatch(RelativeTables::computesCallee) || exportsRelativeVtable(image)) {
            Ranges variable =
                    new Ranges(image.layout().data().without(image.layout().constant()));
            image.layout().data().without(variable).forEach(tables::search);
        }
        return Sorted.of(tables.targets);
    }

    private static boolean computesCallee(FunctionCfg function) {
        return Arrays.stream(function.openBlocks())
                .mapToObj(block ->
                        Objects.requireNonNull(function.indirect(block)).method())
                .anyMatch(method -> method.equals(Indirect.RELATIVE_VTABLE) || method.equals(Indirect.COMPUTED));
    }

    /** A vtable of pointers needs relocations, which a library has only in writable memory. */
    private static boolean exportsRelativeVtable(Image image) {
        return image.header().library()
                && image.symbols().all().stream()
                        .filter(symbol -> symbol.exported() && symbol.name().startsWith("_ZTV"))
                        .map(symbol -> image.memory().storing(symbol.address()))
                        .anyMatch(segment -> segment != null && !segment.writable());
    }

    private void search(Range data) {
        for (long start = (data.start() + ENTRY - 1) & -ENTRY; start + ENTRY <= data.end(); start += ENTRY) {
            int nulls = 0;
            for (long entry = start; entry + ENTRY <= data.end() && nulls <= MAX_NULLS_IN_A_ROW; entry += ENTRY) {
                int offset = (int) image.valueAt(entry, ENTRY).orElse(0);
                if (offset != 0 && !(image.isCode(start + offset) && isFunction.test(start + offset))) {
                    break;
                }
                nulls = offset == 0 ? nulls + 1 : 0;
                if (offset != 0) {
                    targets.add(start + offset);
                }
            }
        }
    }
}
