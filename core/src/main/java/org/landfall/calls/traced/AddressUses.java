package org.landfall.calls.traced;

import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.Arrays;
import java.util.List;
import org.landfall.calls.facts.CallFact;
import org.landfall.calls.facts.FunctionFacts;
import org.landfall.calls.facts.Pointer;
import org.landfall.calls.facts.Source;
import org.landfall.calls.points.TracedFile;
import org.landfall.runtime.FunctionModel;

/** Sorts the address-taken functions of a file by what becomes of their addresses. */
final class AddressUses {
    private final TracedFile file;
    private final LongSet compared = new LongOpenHashSet();
    /** Those that code stores, returns, or passes to a function that may keep them. */
    private final LongSet moved = new LongOpenHashSet();
    /** Those that it gives to the runtime to call, such as {@code main} and the destructors of static objects. */
    private final LongSet handedOver = new LongOpenHashSet();

    private final LongSet inData = new LongOpenHashSet();
    private final LongSet inCode = new LongOpenHashSet();

    AddressUses(TracedFile file) {
        this.file = file;
        file.facts.forEach(this::read);
        for (long cell : file.taken.plainCells()) {
            long function = file.functionIn(cell);
            if (file.isProgramData(cell)) {
                inData.add(function);
            } else if (file.image().layout().offsetTables().contains(cell)) {
                inCode.add(function);
            }
        }
        Arrays.stream(file.program.takenByCode()).map(file::functionAt).forEach(inCode::add);
    }

    /** An address that was compared often stays in an argument register, without being an argument. */
    private void read(FunctionFacts function) {
        LongSet own = new LongOpenHashSet(0);
        function.comparisons().forEach(comparison -> note(comparison.address(), own));
        compared.addAll(own);
        function.stores().forEach(store -> note(store.value(), LongSet.of(), moved));
        note(function.results().get(0), own, moved);
        for (CallFact call : function.calls()) {
            FunctionModel model = file.program.code().models().at(call.callee());
            boolean isRuntime = model != null && model.source() == FunctionModel.Source.LISTED;
            for (Pointer argument : call.arguments()) {
                note(argument, own, isRuntime ? handedOver : moved);
            }
        }
    }

    private void note(Pointer value, LongSet except, LongSet into) {
        for (Pointer choice :
                value.is(Source.Kind.ADDRESS) || value.is(Source.Kind.JOIN) ? value.choices() : List.<Pointer>of()) {
            if (choice.is(Source.Kind.ADDRESS) && !except.contains(choice.offset())) {
                note(choice.offset(), into);
            }
        }
    }

    private void note(long address, LongSet into) {
        if (file.image().isCode(address) || file.image().imports().contains(address)) {
            into.add(file.functionAt(address));
        }
    }

    boolean isCompared(long function) {
        return compared.contains(function);
    }

    /** Whether it is a virtual function that code names only to see whether a vtable holds it. */
    boolean isOnlyCompared(long function) {
        return compared.contains(function)
                && inTypedTable(function)
                && !moved.contains(function)
                && !handedOver.contains(function)
                && !inData.contains(function);
    }

    private boolean inTypedTable(long function) {
        return file.tables.holding(function).stream().anyMatch(table -> table.type != null);
    }

    /** Sorted: the functions that the file itself can put in a plain pointer. */
    long[] takenHere() {
        return Arrays.stream(file.taken.plain())
                .filter(function -> inData.contains(function)
                        || moved.contains(function)
                        || (inCode.contains(function)
                                && !compared.contains(function)
                                && !handedOver.contains(function)))
                .toArray();
    }
}
