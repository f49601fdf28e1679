package org.landfall.evaluation;

import java.io.IOException;
import java.util.List;

/** One table of the evaluation. */
interface Measure {
    /** The figures for one subject, and a line for each error behind them. */
    record Result(List<Integer> figures, List<String> errors) {}

    List<String> columns();

    /** Scores the subject whose row in the corpus has {@code fields} after its name. */
    Result of(List<String> fields) throws IOException;
}
