package org.landfall.calls.taken;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.Program;
import org.landfall.image.Image;
import org.landfall.image.Symbol;
import org.landfall.rtti.Vtables;
import org.landfall.rtti.Vtables.Vtable;
import org.landfall.support.Sorted;

/** The functions and imports that a pointer can hold, split into those that only vtables hold and the rest. */
public final class TakenFunctions {
    private final Program program;
    private final Image image;
    private final WorkerContext worker;
    private final List<Vtable> vtables;
    private final Map<Long, LongArrayList> bySlot = new HashMap<>();
    private final LongSet vtableCells = new LongOpenHashSet();
    private final LongSet inVtables = new LongOpenHashSet();
    private final LongArrayList plainCells = new LongArrayList();
    private final LongSet plain = new LongOpenHashSet();

    public TakenFunctions(Program program, Confinement confined, WorkerContext worker) {
        this.program = program;
        this.image = program.image();
        this.worker = worker;
        long[] cells = program.code().survey().pointers().slots();
        vtables = Vtables.find(image, cells);
        vtables.forEach(this::addVtable);
        for (long cell : cells) {
            if (!vtableCells.contains(cell)
                    && !confined.contains(cell)
                    && image.relocations().mayHoldPointer(cell)) {
                plainCells.add(cell);
                addPlain(image.pointerAt(cell).orElse(0));
            }
        }
        for (long address : program.takenByCode()) {
            if (!confined.contains(address)) {
                addPlain(address);
            }
        }
        for (long address : RelativeTables.targets(program, target -> function(target) != 0)) {
            addPlain(address);
        }
        for (long resolver : program.code().survey().pointers().resolvers()) {
            addPlain(resolver);
        }
        // Another file can take the address of an export, but not that of a virtual function.
        for (Symbol symbol : image.symbols().all()) {
            if (symbol.exported() && !inVtables.contains(symbol.address())) {
                addPlain(symbol.address());
            }
        }
    }

    /** A table of plain pointers may follow a vtable directly; something then refers to where it starts. */
    private void addVtable(Vtable vtable) {
        long nextObject = Sorted.after(program.code().survey().dataReferences(), vtable.addressPoint());
        for (int index = 0; index < vtable.slots().length; index++) {
            long offset = (long) index * image.wordSize();
            long function = function(vtable.slots()[index]);
            if (function != 0) {
                bySlot.computeIfAbsent(offset, key -> new LongArrayList()).add(function);
                inVtables.add(function);
            }
            if (vtable.addressPoint() + offset < nextObject) {
                vtableCells.add(vtable.addressPoint() + offset);
            }
        }
    }

    private void addPlain(long address) {
        long function = function(address);
        if (function != 0) {
            plain.add(function);
        }
    }

    /** The function or import that a pointer to {@code address} calls, or 0. */
    private long function(long address) {
        return pointedAt(address, worker);
    }

    /** The same, on any thread. */
    public long pointedAt(long address, WorkerContext own) {
        boolean maybeStub =
                program.indexOf(address) < 0 && program.code().survey().fragmentAt(address) == null;
        long target = maybeStub ? program.code().destination(address, own) : address;
        Symbol imported = image.imports().at(target);
        if (imported == null) {
            return program.indexOf(target) >= 0 ? target : 0;
        }
        boolean isData = imported.kind() == Symbol.Kind.OBJECT || isTypeData(imported.name());
        return isData ? 0 : target;
    }

    private static boolean isTypeData(String name) {
        return name.length() > 3 && name.startsWith("_ZT") && "VIST".indexOf(name.charAt(3)) >= 0;
    }

    public List<Vtable> vtables() {
        return vtables;
    }

    /** Sorted: the addresses in data, outside the vtables, that hold a pointer to code. */
    public long[] plainCells() {
        return plainCells.toLongArray();
    }

    /** Sorted: those that something other than a vtable holds, and the exports. */
    public long[] plain() {
        return Sorted.of(plain);
    }

    /** Whether the function is among those of {@link #plain}. */
    public boolean isPlain(long function) {
        return plain.contains(function);
    }

    /** Sorted: those that some vtable holds at this offset. */
    public long[] inSlot(long slot) {
        return Sorted.of(bySlot.getOrDefault(slot, new LongArrayList()));
    }

    /** Sorted: those that only vtables hold. */
    public long[] onlyVirtual() {
        return Sorted.of(
                inVtables.longStream().filter(each -> !plain.contains(each)).toArray());
    }
}
