import ghidra.GhidraJarApplicationLayout;
import ghidra.base.project.GhidraProject;
import ghidra.framework.Application;
import ghidra.framework.HeadlessGhidraApplicationConfiguration;
import ghidra.program.model.listing.Program;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Imports a binary into Ghidra and runs its default analysis. It writes only counts, because the benchmark does not
 * charge Landfall for an export either.
 *
 * <p>Usage: GhidraAnalysis BINARY OUT.json
 */
public final class GhidraAnalysis {
    private GhidraAnalysis() {}

    public static void main(String[] arguments) throws Exception {
        Path output = Path.of(arguments[1]).toAbsolutePath();
        Application.initializeApplication(
                new GhidraJarApplicationLayout(), new HeadlessGhidraApplicationConfiguration());
        Path folder = Files.createTempDirectory(output.getParent(), "ghidra");
        GhidraProject project = GhidraProject.createProject(folder.toString(), "peer", true);
        Program program = project.importProgram(new File(arguments[0]));
        GhidraProject.analyze(program);
        int functions = program.getFunctionManager().getFunctionCount();
        long instructions = program.getListing().getNumInstructions();
        Files.writeString(output, "{\"functions\": " + functions + ", \"instructions\": " + instructions + "}\n");
        project.close();
        System.exit(0); // Ghidra leaves threads running
    }
}
