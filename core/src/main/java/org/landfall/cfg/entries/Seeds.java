package org.landfall.cfg.entries;

import java.util.List;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.code.Trampoline;
import org.landfall.cfg.disassembly.PartRules;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.Entries;
import org.landfall.cfg.model.Evidence;
import org.landfall.cfg.survey.Fragment;
import org.landfall.image.Image;
import org.landfall.image.Symbol;
import org.landfall.ir.Decoded;
import org.landfall.ir.FlowKind;
import org.landfall.support.Hex;
import org.landfall.support.Range;
import org.landfall.support.Sorted;
import org.landfall.support.Warnings;

/** Collects the first entries: those of symbols, call frames, start-up lists and direct calls. */
public final class Seeds {
    private static final int MAX_MISALIGNMENT = 16;

    private final Code code;
    private final Image image;
    private final WorkerContext worker;
    private final Entries entries;

    private Seeds(Code code, WorkerContext worker) {
        this.code = code;
        this.image = code.image();
        this.worker = worker;
        entries = new Entries(code.abi().functionAlignment());
    }

    public static Entries of(Code code) {
        return code.workers().with(worker -> new Seeds(code, worker).collect());
    }

    private Entries collect() {
        if (image.header().entry() != 0
                && !(image.header().library() && isLinkersDefault(image.header().entry()))) {
            add(image.header().entry(), Evidence.ENTRY_POINT);
        }
        for (Symbol symbol : image.symbols().all()) {
            if (namesFunction(symbol)) {
                add(symbol.address(), Evidence.SYMBOL);
            }
        }
        long[] listed = GoFunctions.entries(image);
        entries.addListed(listed);
        addAll(image.initialisers(), Evidence.INITIALISER);
        addAll(image.finalisers(), Evidence.INITIALISER);
        addAll(code.survey().pointers().resolvers(), Evidence.RESOLVER);
        for (long callee : code.survey().called) {
            long destination = code.destination(callee, worker);
            if (!code.isStub(destination, worker)) {
                add(destination, Evidence.CALL);
            }
        }
        code.survey().fragments().forEach(this::addFrame);
        if (listed.length == 0) {
            List.copyOf(code.survey().gaps()).forEach(this::addForeignCode);
        }
        entries.settle();
        return entries;
    }

    private void addForeignCode(Range gap) {
        long[] found = ForeignCode.entries(gap, code, worker);
        if (found.length > 0) {
            addAll(found, Evidence.POINTER);
            code.survey().close(gap);
            image.warnings()
                    .add(
                            Warnings.Kind.UNRECOGNISED_CODE,
                            "the code from " + Hex.of(gap.start()) + " to " + Hex.of(gap.end())
                                    + " does not keep the calling convention; each address that is taken in it is listed as a function");
        }
    }

    /** Older linkers give a library without an entry point the start of its code as one. */
    private boolean isLinkersDefault(long entry) {
        if (!image.layout().fromSections()) {
            // Where the code starts is not known, but a call frame will find the entry if it is a function.
            return code.survey().fragmentAt(entry) != null;
        }
        return image.layout().code().list().stream().anyMatch(range -> range.start() == entry);
    }

    /** An exported label without a type is a function if it starts a call frame; others only mark places. */
    private boolean namesFunction(Symbol symbol) {
        Fragment fragment = symbol.kind() == Symbol.Kind.UNTYPED ? code.survey().fragmentAt(symbol.address()) : null;
        boolean untyped = fragment != null && symbol.exported() && fragment.start() == symbol.address();
        return (symbol.isCode() || untyped) && !PartRules.namesPart(symbol.name()) && !namesStub(symbol);
    }

    /** Some linkers give their stubs and veneers symbols, such as {@code puts$plt}. */
    private boolean namesStub(Symbol symbol) {
        long address = symbol.address();
        return image.layout().stubs().contains(address)
                || (!symbol.exported()
                        && image.layout().fromSections()
                        && code.survey().fragmentAt(address) == null
                        && code.isStub(address, worker));
    }

    private void addAll(long[] addresses, Evidence reason) {
        for (long address : addresses) {
            add(address, reason);
        }
    }

    private void add(long address, Evidence reason) {
        if (image.isCode(address)) {
            entries.add(address, reason);
        }
    }

    private void addFrame(Fragment fragment) {
        long entry = correctedStart(fragment);
        if (!image.layout().fromSections() && code.destination(entry, worker) != entry && !endsAtJump(fragment)) {
            return;
        }
        if (code.abi().linkRegister() >= 0 && code.trampolines().at(entry, worker) instanceof Trampoline.Ifunc) {
            return;
        }
        entries.add(entry, Evidence.CALL_FRAME);
        if (Sorted.contains(code.survey().taken, entry)) {
            entries.add(entry, Evidence.POINTER);
        }
    }

    /** A linker pads its stubs to one size, while a function that only forwards to an import ends with its jump. */
    private boolean endsAtJump(Fragment fragment) {
        Decoded instruction = worker.decoder().decode(fragment.start());
        while (instruction.flow == FlowKind.NEXT && fragment.range().contains(instruction.next())) {
            instruction = worker.decoder().decode(instruction.next());
        }
        return instruction.next() == fragment.range().end();
    }

    /** A hand-written frame may start in the padding before its function; a signal frame starts a byte early. */
    private long correctedStart(Fragment fragment) {
        long start = fragment.start();
        if (isReferenced(start)) {
            return start;
        } else if (fragment.unwindInfo().signalFrame() && isReferenced(start + 1)) {
            return start + 1;
        }
        for (long address = start; address - start < MAX_MISALIGNMENT; ) {
            Decoded instruction = worker.decoder().decode(address);
            address = instruction.next();
            if (!instruction.padding || !fragment.range().contains(address)) {
                break;
            } else if (isReferenced(address) || opensBeforeAlignment(fragment, address)) {
                return address;
            }
        }
        return start;
    }

    /** A cold part may start with padding too, so that its first pad is not at offset 0, which means no pad. */
    private boolean opensBeforeAlignment(Fragment fragment, long address) {
        int alignment = code.abi().functionAlignment();
        return fragment.start() % alignment != 0
                && address % alignment == 0
                && fragment.handlers() == null
                && fragment.heightAt(fragment.start()) == 0
                && !fragment.unwindInfo().restatesFrameAddress()
                && code.survey().jumpsInto(fragment).isEmpty();
    }

    private boolean isReferenced(long address) {
        return entries.contains(address) || Sorted.contains(code.survey().taken, address);
    }
}
