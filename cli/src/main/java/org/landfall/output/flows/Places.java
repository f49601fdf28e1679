package org.landfall.output.flows;

import java.io.IOException;
import org.landfall.Function;
import org.landfall.output.Json;

/** Names places that may be in a library of the analysed binary, whose addresses mean nothing without the file. */
final class Places {
    private Places() {}

    /** Such as {@code parse}, or {@code parse [libconf.so.1]}. */
    static String name(Function function) {
        return function.shortName()
                + function.library()
                        .map(file -> " [" + file.getFileName() + "]")
                        .orElse("");
    }

    /** The field {@code file}, if the function is in a library. */
    static void file(Json json, Function function) throws IOException {
        if (function.library().isPresent()) {
            json.string("file", function.file().toString());
        }
    }
}
