// Applies the JSON of Landfall's cfg, throws and handlers commands to the open program.
// Give the files as script arguments, or choose one when asked.
// @category Landfall

import ghidra.app.script.GhidraScript;
import java.io.File;
import java.util.List;
import java.util.stream.Stream;
import landfall.Import;
import landfall.RefusedException;

@SuppressWarnings("DefaultPackage") // Ghidra lists only the scripts at the top of a script directory.
public class ApplyLandfall extends GhidraScript {
    @Override
    protected void run() throws Exception {
        if (currentProgram == null) {
            printerr("open a program first");
            return;
        }
        List<File> files = getScriptArgs().length > 0
                ? Stream.of(getScriptArgs()).map(File::new).toList()
                : List.of(askFile("A result of Landfall, as JSON", "Apply"));
        try {
            println(Import.apply(currentProgram, files, monitor));
        } catch (RefusedException refused) {
            printerr(refused.getMessage());
            if (!isRunningHeadless()) {
                popup(refused.getMessage());
            }
        }
    }
}
