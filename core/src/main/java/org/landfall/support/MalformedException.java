package org.landfall.support;

/** One structure in a file is damaged. The reader of the enclosing table turns this into a warning. */
public final class MalformedException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public MalformedException(String problem) {
        super(problem, null, false, false);
    }
}
