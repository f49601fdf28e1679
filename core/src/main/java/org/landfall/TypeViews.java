package org.landfall;

import java.util.List;
import org.landfall.exceptions.abi.TypeSet;

/** Turns the analysis's type sets into the API's lists. */
final class TypeViews {
    private TypeViews() {}

    /** By mangled name, with the unknown type last. */
    static List<ExceptionType> of(Analysis analysis, TypeSet set) {
        return analysis.exceptions.types().list(set).stream()
                .map(type -> new ExceptionType(type.name()))
                .toList();
    }
}
