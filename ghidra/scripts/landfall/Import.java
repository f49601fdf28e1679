package landfall;

import com.google.gson.JsonObject;
import ghidra.program.model.listing.Program;
import ghidra.util.exception.CancelledException;
import ghidra.util.task.TaskMonitor;
import java.io.File;
import java.util.ArrayList;
import java.util.List;

/** Applies results to a program, inside the caller's transaction. */
public final class Import {
    private Import() {}

    /** Changes nothing unless every file fits the program. Returns a line that says what was changed. */
    public static String apply(Program program, List<File> files, TaskMonitor monitor)
            throws RefusedException, CancelledException {
        List<Result> results = new ArrayList<>();
        for (File file : files) {
            results.add(Result.read(file, program));
        }
        Edits edits = new Edits(program);
        // Graphs go first: the other results annotate code that they disassemble.
        for (Result result : results) {
            if (result.isGraph()) {
                applyGraph(result, edits, monitor);
            }
        }
        for (Result result : results) {
            applyExceptions(result, edits, monitor);
        }
        return edits.summary();
    }

    private static void applyGraph(Result result, Edits edits, TaskMonitor monitor) throws CancelledException {
        Functions.apply(result, edits, monitor);
        Transfers transfers = new Transfers(result, edits);
        for (JsonObject function : result.list("functions")) {
            monitor.checkCancelled();
            Result.list(function, "blocks").forEach(transfers::apply);
        }
    }

    private static void applyExceptions(Result result, Edits edits, TaskMonitor monitor) throws CancelledException {
        Exceptions exceptions = new Exceptions(result, edits);
        result.list("functions").forEach(exceptions::applyHandlers);
        for (JsonObject site : result.list("throws")) {
            monitor.checkCancelled();
            exceptions.applyThrow(site);
        }
    }
}
