package org.landfall.exceptions.pads;

import java.util.function.Supplier;

/** Where a pad's code takes the exception that entered it with one selector. All arrays hold block numbers. */
public final class PadOutcome {
    public static final int[] NO_BLOCKS = new int[0];

    private static final HandlerCode NO_HANDLER = HandlerCode.from(NO_BLOCKS);

    /** For a pad of code that the function shares with another, and never gets to. */
    static final PadOutcome UNEXPLORED = new PadOutcome(NO_BLOCKS, NO_BLOCKS, NO_BLOCKS, true, NO_HANDLER);

    private final Supplier<int[]> blocks;
    private final int[] catches;
    private final int[] resumes;
    private final boolean absorbs;
    private final HandlerCode handler;

    /** For a plain cleanup, whose blocks are all that its pad's ordinary edges reach: that pad. Otherwise -1. */
    public final int plainPad;

    PadOutcome(int[] blocks, int[] catches, int[] resumes, boolean absorbs, HandlerCode handler) {
        this.blocks = () -> blocks;
        this.catches = catches;
        this.resumes = resumes;
        this.absorbs = absorbs;
        this.handler = handler;
        this.plainPad = -1;
    }

    /** A plain cleanup. Those of one function share their tails, so their blocks are listed only on demand. */
    PadOutcome(int pad, int[] resumes, Supplier<int[]> blocks) {
        this.blocks = blocks;
        this.catches = NO_BLOCKS;
        this.resumes = resumes;
        this.absorbs = false;
        this.handler = NO_HANDLER;
        this.plainPad = pad;
    }

    /** The blocks that run while the exception is in flight. */
    public int[] blocks() {
        return blocks.get();
    }

    /** The calls that begin its handler. */
    public int[] catches() {
        return catches;
    }

    /** What runs from there on. */
    public HandlerCode handler() {
        return handler;
    }

    /** The calls that send it on. */
    public int[] resumes() {
        return resumes;
    }

    /**
     * Whether the code returns without {@code __cxa_begin_catch} or a resume, as a handler of another language does.
     */
    public boolean absorbs() {
        return absorbs;
    }

    public boolean handles() {
        return absorbs || catches.length > 0;
    }

    /** Whether every path ends the program, as the pad of a {@code noexcept} function does. */
    public boolean terminates() {
        return !handles() && resumes.length == 0;
    }
}
