package org.landfall.exceptions.graph;

import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.exceptions.abi.PersonalityResult;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.pads.PadOutcome;
import org.landfall.unwind.CallSiteRecord;

/** A place in a frame where an exception can appear. It is filled in while the graph is built, and fixed after. */
public final class Site {
    private static final Frame[] NO_FRAMES = new Frame[0];

    public enum Kind {
        THROW,
        /** Throws what the innermost open handler caught. */
        RETHROW,
        /** Throws what an {@code exception_ptr} holds. */
        RETHROW_POINTER,
        /** Puts what the innermost open handler caught in an {@code exception_ptr}; nothing comes out. */
        CAPTURE,
        /** Sends on an exception that a pad of this frame interrupted. */
        RESUME,
        /** A call of an import. */
        EXTERNAL,
        CALL,
        /** An instruction whose signal handler can throw. */
        TRAP;

        /** Whether the program's own code starts an exception here. */
        public boolean isThrow() {
            return this == THROW || this == RETHROW || this == RETHROW_POINTER;
        }
    }

    /** A throw that several paths share throws {@code types} only if block {@code source} runs. */
    public record Conditional(int source, TypeSet types) {}

    private final Frame frame;
    private final int block;
    private final long address;
    private final long next;
    private final @Nullable CallSiteRecord row;
    private final boolean tail;
    private final boolean undescribed;

    /** Whether the callees that are not junctions are the real ones, and not only a superset. */
    private boolean exact = true;

    int id;
    private Kind kind = Kind.CALL;
    private TypeSet own = TypeSet.EMPTY;
    private List<Conditional> conditional = List.of();
    private Frame[] callees = NO_FRAMES;
    private Frame[] likelyCallees = NO_FRAMES;
    /** For a call of what the function is given: its likely callees for each call of the function, by address. */
    private Map<Long, Set<Frame>> likelyByCaller = Map.of();

    private PersonalityResult decision = PersonalityResult.NOTHING;
    private FrameEffect effect = FrameEffect.NOTHING;

    private Site(Frame frame, int block, long address, long next, @Nullable CallSiteRecord row, boolean tail) {
        this.frame = frame;
        this.block = block;
        this.address = address;
        this.next = next;
        this.row = row;
        this.tail = tail;
        undescribed =
                !frame.isJunction() && (frame.function().partAt(address) == null || frame.module().hidesCallFrames);
    }

    /** For the call or tail call that ends {@code block}. */
    public static Site ofCall(Frame frame, int block) {
        FunctionCfg function = frame.function();
        boolean tail = !function.flow(block).isCall();
        Site site = new Site(
                frame, block, function.last(block), function.end(block), tail ? null : function.callSite(block), tail);
        Indirect how = function.indirect(block);
        site.exact = how == null || how.status() == Indirect.Status.EXACT;
        return site;
    }

    /** For an instruction that can trap into one of the signal handlers behind the junction {@code handlers}. */
    public static Site ofTrap(Frame frame, int block, long address, @Nullable CallSiteRecord row, Frame handlers) {
        Site site = new Site(frame, block, address, address, row, false);
        site.define(Kind.TRAP, TypeSet.EMPTY, List.of(), List.of(handlers));
        return site;
    }

    public static Site ofJunction(Frame junction) {
        return new Site(junction, -1, 0, 0, null, false);
    }

    /** Says what the site throws and calls, before it is added to the graph. */
    public void define(Kind kind, TypeSet own, List<Conditional> conditional, List<Frame> callees) {
        this.kind = kind;
        this.own = own;
        this.conditional = conditional;
        Frame[] all = callees.toArray(NO_FRAMES);
        this.callees = frame.isOnlyLikely() ? NO_FRAMES : without(all, Frame::isOnlyLikely);
        likelyCallees = without(all, Frame::isWide);
    }

    private static Frame[] without(Frame[] frames, Predicate<Frame> unwanted) {
        for (Frame each : frames) {
            if (unwanted.test(each)) {
                return Stream.of(frames).filter(unwanted.negate()).toArray(Frame[]::new);
            }
        }
        return frames;
    }

    /** Gives the site likely callees that differ by the call of its own function. After {@link #define}. */
    public void defineLikely(List<Frame> all, Map<Long, Set<Frame>> byCaller) {
        likelyCallees =
                Stream.concat(Stream.of(likelyCallees), all.stream()).distinct().toArray(Frame[]::new);
        likelyByCaller = byCaller;
    }

    /** Whether the tier's callees here depend on who has called the function. */
    public boolean dependsOnCaller(Tier tier) {
        return tier == Tier.LIKELY && !likelyByCaller.isEmpty();
    }

    /** For such a site: whether it calls {@code callee} while its function runs for {@code caller}. */
    public boolean callsFor(Site caller, Frame callee) {
        Set<Frame> callees = caller.frame.module() == frame.module() ? likelyByCaller.get(caller.address) : null;
        return callees == null || callees.contains(callee);
    }

    /** Known once all thrown types are. */
    public void setDecision(PersonalityResult decision) {
        this.decision = decision;
    }

    /** Known once all sites of the frame have their decisions. */
    public void setEffect(FrameEffect effect) {
        this.effect = effect;
    }

    /** Counted from 0 over all sites. */
    public int id() {
        return id;
    }

    public Frame frame() {
        return frame;
    }

    public int block() {
        return block;
    }

    /** The instruction. */
    public long address() {
        return address;
    }

    /** The address that the unwinder sees: the return address of a call, or the instruction that traps. */
    public long next() {
        return next;
    }

    public Kind kind() {
        return kind;
    }

    /** What the callee throws of its own, rather than passes on. */
    public TypeSet own() {
        return own;
    }

    /** The same, with the types of each merged throw expression whose block {@code runs}. */
    public TypeSet own(IntPredicate runs) {
        TypeSet types = own;
        for (int index = 0; index < conditional.size(); index++) {
            Conditional each = conditional.get(index);
            types = runs.test(each.source()) ? types.union(each.types()) : types;
        }
        return types;
    }

    /** Whether the frame is gone by the time that the callee runs. */
    public boolean isTailCall() {
        return tail;
    }

    /** Whether the unwinder would need a call frame here, and there is none. */
    public boolean lacksCallFrame() {
        return undescribed && !tail;
    }

    /** The exception table's row for the site, if it has one. */
    public @Nullable CallSiteRecord row() {
        return row;
    }

    public PersonalityResult decision() {
        return decision;
    }

    public FrameEffect effect() {
        return effect;
    }

    /** The site's own array, which must not be changed. */
    public Frame[] callees() {
        return callees;
    }

    /** The same in one tier. Those of the certain tier are among them, and {@link #surelyCalls} tells which. */
    public Frame[] callees(Tier tier) {
        return tier == Tier.LIKELY ? likelyCallees : callees;
    }

    /** Whether the edge from here to {@code callee} is a real one, and not only a possible one. */
    public boolean surelyCalls(Frame callee) {
        return exact && !callee.isJunction() && !frame.isJunction();
    }

    /** What the pad does with an exception that lands with {@code arm}. */
    public PadOutcome outcome(PersonalityResult.Arm arm) {
        return frame.outcome(Objects.requireNonNull(row).pad(), arm.clause().selector());
    }
}
