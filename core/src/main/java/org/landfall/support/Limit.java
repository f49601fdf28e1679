package org.landfall.support;

import java.util.Locale;

/**
 * The bounds on work that can change a result when they are reached. {@code docs/limits.md} says what each one costs;
 * {@link LimitHits} counts them.
 */
public enum Limit {
    /** Rounds of new jump-table cases in one function. */
    SWITCH_ROUNDS(64),
    /** Indirect transfers times blocks in one function; several times what the largest interpreter loops take. */
    FUNCTION_WORK(30_000_000),
    /** Instructions in a function whose loaded pointers are traced back to its entry. */
    TRACED_FUNCTION_SIZE(500),
    /** Entries in a constant array of functions whose index has no bound. */
    CONSTANT_TABLE_ENTRIES(4096),
    /** Steps of an unrolled loop that a computed jump can enter. */
    COMPUTED_TARGETS(1024),
    /** Address-taken labels in one function without unwind information. */
    UNFRAMED_LABELS(512),
    /** Implementations that one IFUNC resolver chooses from. */
    IFUNC_CHOICES(256),
    /** Instructions that are checked against the calling convention at a possible entry. */
    ENTRY_CHECK(200),
    /** Instructions of a callee that are read for the registers that it writes. */
    CALLEE_WRITES(1000),
    /** Instructions of a function, or after a call, that are read for the registers that they need. */
    ARGUMENT_USE(32),
    /** Instructions of a callee that are read for the argument registers that it overwrites. */
    CALLEE_CLOBBERS(32),
    /** Instructions of a callee that are read for what it does with a pointer. */
    POINTER_USE(200),
    /** Instructions in a file that is searched for function addresses which never escape. */
    CONFINEMENT_SIZE(200_000),
    /** Members of one record, nested ones included, that are searched for function pointers. */
    RECORD_PARTS(20_000),
    /** Values of the type, destructor or callback argument of one call. */
    ARGUMENT_VALUES(256),
    /** Exceptions in flight at once within one landing pad's cleanup code. */
    PAD_NESTING(3),
    /** Blocks at the start of a handler that are searched for tests of the selector. */
    HANDLER_BLOCKS(64),
    /** Objects that tracing follows for one value. */
    TRACED_OBJECTS(16),
    /** Functions that tracing follows for one value. */
    TRACED_FUNCTIONS(512),
    /** The same for one word of the heap or of a frame. */
    STORED_FUNCTIONS(32);

    public final int value;

    Limit(int value) {
        this.value = value;
    }

    /** The name in output and in the manual, such as {@code switch-rounds}. */
    public String inWords() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
