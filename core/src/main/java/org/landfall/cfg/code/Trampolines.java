package org.landfall.cfg.code;

import it.unimi.dsi.fastutil.longs.LongArrayList;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.ConcurrentHashMap;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.survey.Survey;
import org.landfall.image.Image;
import org.landfall.image.Relocation;
import org.landfall.ir.Abi;
import org.landfall.ir.Decoded;
import org.landfall.ir.FlowKind;
import org.landfall.support.Range;
import org.landfall.values.Point;
import org.landfall.values.Term;
import org.landfall.values.Term.Kind;
import org.landfall.values.Value;

/** Recognises import stubs, retpolines and return thunks by running them, whichever tool laid them out. */
public final class Trampolines {
    private static final int MAX_INSTRUCTIONS = 10;

    /** A thunk's inner call only skips its speculation trap. */
    private static final int MAX_SKIP = 32;

    /** The shortest reach of a direct call on any architecture. Code that spans less has no veneers. */
    private static final long SHORTEST_REACH = 1 << 25;

    /** A compiler's tail call seldom goes as far, and a veneer's jump seldom less far. */
    private static final long DISTANT = 1 << 20;

    private static final int MAX_VENEERS_IN_A_ROW = 4;

    private final Image image;
    private final Abi abi;
    private final Survey survey;
    private final Map<Long, Trampoline> known = new ConcurrentHashMap<>();

    Trampolines(Image image, Abi abi, Survey survey) {
        this.survey = survey;
        this.image = image;
        this.abi = abi;
    }

    public Trampoline at(long address, WorkerContext worker) {
        Trampoline trampoline = known.get(address);
        if (trampoline == null) {
            trampoline = pastVeneers(address, worker);
            known.put(address, trampoline);
        }
        return trampoline;
    }

    /** Where a call of {@code address} arrives, once past any import stub; 0 if that depends on the caller. */
    long destination(long address, WorkerContext worker) {
        Trampoline trampoline = at(address, worker);
        if (trampoline instanceof Trampoline.Stub stub) {
            return stub.destination();
        }
        return trampoline instanceof Trampoline.ThroughTable ? 0 : address;
    }

    /** A veneer may lead to an import's stub, or to another veneer. */
    private Trampoline pastVeneers(long address, WorkerContext worker) {
        Trampoline trampoline = classify(address, worker);
        for (int hop = 0; hop < MAX_VENEERS_IN_A_ROW && trampoline instanceof Trampoline.Stub stub; hop++) {
            Trampoline next = survey.fragmentAt(stub.destination()) == null
                    ? classify(stub.destination(), worker)
                    : Trampoline.NONE;
            if (next instanceof Trampoline.None) {
                break;
            }
            trampoline = next;
        }
        return trampoline;
    }

    /** Where its target is within the veneer's own reach, a veneer is a single jump. */
    private boolean isShortVeneer(Decoded first) {
        List<Range> code = image.layout().code().list();
        return first.flow == FlowKind.JUMP
                && code.get(code.size() - 1).end() - code.get(0).start() >= SHORTEST_REACH
                && (Math.abs(first.target - first.address) >= DISTANT
                        || image.layout().stubs().contains(first.target));
    }

    private Trampoline classify(long start, WorkerContext worker) {
        if (!image.isCode(start)) {
            return Trampoline.NONE;
        }
        boolean inStubs = image.layout().stubs().contains(start);
        LongArrayList bounds = LongArrayList.of(start);
        long address = start;
        for (int count = 0; count < MAX_INSTRUCTIONS; count++) {
            Decoded instruction = worker.decoder().decode(address);
            if (count == 0 && !inStubs && isShortVeneer(instruction)) {
                return veneer(start, instruction.target);
            }
            address = instruction.next();
            boolean skips = instruction.flow == FlowKind.CALL && Math.abs(instruction.target - address) <= MAX_SKIP;
            if (skips || (inStubs && (instruction.flow == FlowKind.JUMP || instruction.flow == FlowKind.CALL))) {
                bounds.add(address);
                bounds.add(instruction.target);
                address = instruction.target;
            } else if (instruction.flow != FlowKind.NEXT) {
                boolean ends = instruction.flow == FlowKind.INDIRECT_JUMP
                        || (instruction.flow == FlowKind.RETURN && bounds.size() > 1);
                bounds.add(address);
                return ends && !instruction.conditional
                        ? judge(start, worker.interpreter().trace(bounds.toLongArray()), bounds)
                        : Trampoline.NONE;
            }
        }
        return Trampoline.NONE;
    }

    private Trampoline judge(long start, Point point, LongArrayList bounds) {
        Value target = point.target();
        Term term = target.term();
        long height = point.stackHeight().orElse(Long.MAX_VALUE);
        long changed = point.changed() & ~abi.flags() & ~Abi.bit(abi.stackPointer());
        boolean onlyScratch = (changed & ~abi.stubScratch()) == 0;
        // A veneer may keep its destination, or the distance to it, in a word after its code.
        boolean throughSlot = term.is(Kind.LOAD) && !isLiteral(target.with(term.left()));
        if (throughSlot && height == 0 && keepsArguments(changed)) {
            return throughSlot(start, target.with(term.left()), onlyScratch);
        } else if (!throughSlot && height == 0 && onlyScratch && changed != 0 && bounds.size() == 2) {
            return veneer(start, target.number().orElse(0));
        } else if (changed != 0 || bounds.size() == 2) {
            return Trampoline.NONE;
        } else if (term.is(Kind.INITIAL) && height == 0) {
            return new Trampoline.ThroughRegister((int) term.number());
        }
        return height == -abi.returnAddressSize() && isReturnAddress(term) ? new Trampoline.Return() : Trampoline.NONE;
    }

    private boolean isLiteral(Value address) {
        long word = address.number().orElse(0);
        return word != 0 && image.isCode(word) && image.relocationAt(word) == null;
    }

    private boolean isReturnAddress(Term target) {
        return target.is(Kind.LOAD)
                && target.left().is(Kind.INITIAL)
                && target.left().usesInitial(abi.stackPointer());
    }

    private boolean keepsArguments(long changed) {
        return abi.arguments().stream().noneMatch(register -> (changed & Abi.bit(register)) != 0);
    }

    /** A linker bridges a distance that a call cannot span with code that has no call frame. */
    private Trampoline veneer(long start, long destination) {
        boolean framed = survey.fragmentAt(start) != null;
        return !framed && destination != 0 && image.isCode(destination) && abi.linkRegister() >= 0
                ? new Trampoline.Stub(destination)
                : Trampoline.NONE;
    }

    private Trampoline throughSlot(long start, Value slot, boolean onlyScratch) {
        Term address = slot.term().unwrapped();
        boolean fromGot = address.base().is(Kind.INITIAL) && address.base().number() == abi.gotRegister();
        if (!fromGot) {
            return stub(start, slot.number());
        } else if (image.layout().stubs().contains(start) || abi.linkRegister() < 0) {
            return stub(start, OptionalLong.of(image.header().globalOffsetTable() + address.offset()));
        }
        return onlyScratch ? new Trampoline.ThroughTable(abi.gotRegister(), address.offset()) : Trampoline.NONE;
    }

    /** A function that only forwards to an import through the global offset table is a function all the same. */
    private Trampoline stub(long start, OptionalLong slot) {
        Relocation relocation = slot.isPresent() ? image.relocationAt(slot.getAsLong()) : null;
        if (relocation != null && relocation.kind() == Relocation.Kind.RESOLVER && isLinkers(start)) {
            return new Trampoline.Ifunc(relocation.address());
        } else if (relocation == null || !relocation.writesValue()) {
            return Trampoline.NONE;
        }
        boolean linkers = relocation.kind() == Relocation.Kind.JUMP_SLOT
                || image.layout().stubs().contains(start)
                || (relocation.kind() == Relocation.Kind.GOT_SLOT
                        && !image.layout().fromSections());
        return linkers ? new Trampoline.Stub(relocation.value()) : Trampoline.NONE;
    }

    /** On PowerPC the stubs lie among the functions, under a call frame of their own. */
    private boolean isLinkers(long address) {
        return image.layout().stubs().contains(address)
                || survey.fragmentAt(address) == null
                || (abi.linkRegister() >= 0 && abi.gotRegister() >= 0);
    }
}
