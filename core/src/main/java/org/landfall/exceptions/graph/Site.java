package org.landfall.exceptions.graph;

import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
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
        TRAP
    }

    /** A throw that several paths share throws {@code types} only if block {@code source} runs. */
    public record Conditional(int source, TypeSet types) {}

    final Frame frame;
    final int block;
    final long address;
    final long next;
    int id;
    public Kind kind = Kind.CALL;

    /** What the callee throws of its own. */
    public TypeSet own = TypeSet.EMPTY;

    public List<Conditional> conditional = List.of();
    public Frame[] callees = NO_FRAMES;

    /** Whether the callees that are not junctions are the real ones, and not only a superset. */
    public boolean exact = true;

    /** Whether the frame is gone by the time that the callee runs. */
    public boolean tail;

    private final boolean undescribed;

    public @Nullable CallSiteRecord row;

    public PersonalityResult decision = PersonalityResult.NOTHING;
    public FrameEffect effect = FrameEffect.NOTHING;

    public Site(Frame frame, int block, long address, long next) {
        this.frame = frame;
        this.block = block;
        this.address = address;
        this.next = next;
        undescribed = !frame.isJunction() && frame.function().partAt(address) == null;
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

    public List<Frame> callees() {
        return List.of(callees);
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
