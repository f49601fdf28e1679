package org.landfall.exceptions;

/**
 * Where a pad's code takes the exception that entered it with one selector. All arrays hold block numbers.
 *
 * @param blocks the blocks that run while the exception is in flight
 * @param catches the calls that begin its handler
 * @param handler what runs from there on
 * @param resumes the calls that send it on
 * @param absorbs whether the code carries on without either, as a handler of another language does
 */
public record PadOutcome(int[] blocks, int[] catches, int[] resumes, boolean absorbs, HandlerCode handler) {
    /** For a pad of code that the function shares with another, and never gets to. */
    static final PadOutcome UNEXPLORED =
            new PadOutcome(new int[0], new int[0], new int[0], true, HandlerCode.from(new int[0]));

    public boolean handles() {
        return absorbs || catches.length > 0;
    }

    /** Whether every path ends the program, as the pad of a {@code noexcept} function does. */
    public boolean terminates() {
        return !handles() && resumes.length == 0;
    }
}
