package org.landfall.calls.taken;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.Arrays;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.registers.AddressFlow;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.cfg.model.Program;
import org.landfall.image.Image;
import org.landfall.image.Relocation;
import org.landfall.image.Symbol;
import org.landfall.ir.Decoded;
import org.landfall.ir.Op;
import org.landfall.ir.Ops;
import org.landfall.support.Limit;
import org.landfall.support.Range;
import org.landfall.support.Sorted;

/**
 * Finds the function addresses and constant tables that never escape: only resolved transfers use them. A table
 * counts only if a symbol gives its extent: nothing else proves that it is not part of a larger object.
 */
public final class Confinement {

    /** What one function's instructions name, and which candidates it lets out. */
    private record Uses(LongArrayList named, LongArrayList escaping) {}

    private final Program program;
    private final Image image;

    /** By start. A function is a range of one byte. */
    private final NavigableMap<Long, Range> confined = new TreeMap<>();

    public Confinement(Program program) {
        this.program = program;
        this.image = program.image();
        // The search decodes the whole file once more. In a large one it would not change the sets noticeably.
        long size = program.functions().stream()
                .mapToLong(FunctionCfg::instructionCount)
                .sum();
        if (!program.code().abi().addressesInPairs() && !image.limits().exceeds(Limit.CONFINEMENT_SIZE, size, 0)) {
            addCandidates(listedCallees());
        }
        if (!confined.isEmpty()) {
            removeEscaping();
        }
    }

    /** Whether {@code address} is such a function, or lies in such a table. */
    boolean contains(long address) {
        return around(address) != null;
    }

    private @Nullable Range around(long address) {
        var floor = confined.floorEntry(address);
        return floor != null && floor.getValue().contains(address) ? floor.getValue() : null;
    }

    private LongSet listedCallees() {
        LongSet callees = new LongOpenHashSet();
        for (FunctionCfg function : program.functions()) {
            for (int block : function.indirectBlocks()) {
                Indirect how = function.indirect(block);
                boolean listed = how != null && how.rest() == Indirect.Rest.NONE;
                for (int index = 0; listed && index < function.calleeCount(block); index++) {
                    callees.add(function.callee(block, index));
                }
            }
        }
        callees.removeIf(callee -> program.indexOf(callee) < 0);
        return callees;
    }

    private void addCandidates(LongSet callees) {
        for (long address : program.takenByCode()) {
            if (callees.contains(address)) {
                confined.put(address, new Range(address, address + 1));
            }
        }
        long[] cells = program.code().survey().pointers().slots();
        for (Symbol symbol :
                callees.isEmpty() ? List.<Symbol>of() : image.symbols().all()) {
            Range table = new Range(symbol.address(), symbol.address() + symbol.size());
            if (isPrivateConstant(symbol)
                    && Arrays.stream(Sorted.within(cells, table))
                            .anyMatch(cell ->
                                    callees.contains(image.pointerAt(cell).orElse(0)))) {
                confined.put(table.start(), table);
            }
        }
    }

    private boolean isPrivateConstant(Symbol symbol) {
        return symbol.kind() == Symbol.Kind.OBJECT
                && symbol.size() > 0
                && image.layout().constant().contains(symbol.address())
                && image.symbols().at(symbol.address()).stream().noneMatch(Symbol::exported)
                && !symbol.name().startsWith("_ZT");
    }

    private void removeEscaping() {
        List<Uses> all = program.code().workers().map(program.functions(), (worker, each) -> uses(each, worker));
        LongSet named = new LongOpenHashSet();
        LongArrayList escaping = heldByData();
        for (Uses uses : all) {
            named.addAll(uses.named());
            escaping.addAll(uses.escaping());
        }
        // An address that takes several instructions to form, or comes from a slot, cannot be traced from one.
        if (Arrays.stream(program.takenByCode()).anyMatch(each -> image.isCode(each) && !named.contains(each))) {
            confined.clear();
        }
        long[] references = program.code().survey().dataReferences();
        confined.values().removeIf(object -> !image.isCode(object.start()) && !isTraced(object, references, named));
        for (long address : escaping) {
            Range object = around(address);
            if (object != null) {
                confined.remove(object.start());
            }
        }
    }

    /** Compilers bias a table's address by the first index, or walk down from its end: such uses lie just outside. */
    private boolean isTraced(Range table, long[] references, LongSet named) {
        Range near = new Range(table.start() - table.size(), table.end() + 1);
        long[] nearby = Sorted.within(references, near);
        return named.contains(table.start())
                && Arrays.stream(nearby)
                        .allMatch(each -> table.contains(each)
                                ? named.contains(each)
                                : !image.symbols().at(each).isEmpty());
    }

    private LongArrayList heldByData() {
        LongArrayList held = new LongArrayList();
        for (Relocation relocation : image.relocations().all()) {
            if (relocation.kind() != Relocation.Kind.POINTER || !image.isCode(relocation.value())) {
                held.add(relocation.value());
            }
        }
        int word = image.wordSize();
        for (Range range : image.positionIndependent()
                ? List.<Range>of()
                : image.layout().data().list()) {
            for (long cell = (range.start() + word - 1) & -word; cell < range.end(); cell += word) {
                long value = image.pointerAt(cell).orElse(0);
                if (!image.isCode(value) && contains(value)) {
                    held.add(value);
                }
            }
        }
        return held;
    }

    private Uses uses(FunctionCfg function, WorkerContext worker) {
        LongArrayList named = new LongArrayList();
        LongArrayList escaping = new LongArrayList(0);
        for (int block = 0; block < function.blockCount(); block++) {
            for (long address = function.start(block); address < function.end(block); ) {
                Decoded instruction = worker.decoder().decode(address);
                address = instruction.next();
                if (instruction.use != Decoded.Use.NONE) {
                    note(instruction.reference, worker, named, escaping);
                }
                if (instruction.immediate != 0 && !image.positionIndependent()) {
                    note(instruction.immediate, worker, named, escaping);
                }
            }
        }
        named.longStream().mapToObj(this::around).distinct().forEach(object -> {
            if (object != null && AddressFlow.escapes(program.code().abi(), function, object, worker)) {
                escaping.add(object.start());
            }
        });
        return new Uses(named, escaping);
    }

    /** An instruction that the front end does not model, such as a vector load, may not show the address at all. */
    private void note(long address, WorkerContext worker, LongArrayList named, LongArrayList escaping) {
        named.add(address);
        if (contains(address) && !shows(worker.lowered(), address)) {
            escaping.add(address);
        }
    }

    private static boolean shows(Ops ops, long address) {
        for (int index = 0; index < ops.size(); index++) {
            if ((ops.op(index) == Op.ADDRESS || ops.op(index) == Op.CONSTANT) && ops.constantOf(index) == address) {
                return true;
            }
        }
        return false;
    }
}
