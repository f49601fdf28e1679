package org.landfall.evaluation;

import java.io.IOException;
import java.util.List;

/** One table of the evaluation. */
interface Measure {
    /** The figures for one subject, and a line for each error behind them. */
    record Result(List<? extends Number> figures, List<String> errors) {}

    List<String> columns();

    /** Whether the figures are counts, which add up to a total. */
    default boolean hasTotals() {
        return true;
    }

    /** Scores the subject whose row in the corpus has {@code fields} after its name. */
    Result of(List<String> fields) throws IOException;
}
