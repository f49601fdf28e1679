package org.landfall.output.flows;

import java.util.ArrayList;
import java.util.List;
import org.landfall.Call;
import org.landfall.Ending;
import org.landfall.output.Words;

/** Writes a call path on one line, from the outermost frame down to the throw. */
final class Paths {
    private Paths() {}

    static String of(Ending ending) {
        List<Call> path = ending.path();
        List<String> steps = new ArrayList<>();
        for (int index = path.size() - 1; index >= 0; index--) {
            Call call = path.get(index);
            steps.add(Places.name(call.function()) + (index == 0 ? "" : " (" + Words.hex(call.address()) + ")"));
        }
        return String.join(" > ", steps) + (ending.isExact() ? "" : ", if an indirect call or callback goes that way");
    }
}
