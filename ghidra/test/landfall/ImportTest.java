package landfall;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import ghidra.GhidraJarApplicationLayout;
import ghidra.base.project.GhidraProject;
import ghidra.framework.Application;
import ghidra.framework.HeadlessGhidraApplicationConfiguration;
import ghidra.program.model.address.Address;
import ghidra.program.model.listing.CodeUnit;
import ghidra.program.model.listing.Function;
import ghidra.program.model.listing.Instruction;
import ghidra.program.model.listing.Program;
import ghidra.program.model.symbol.RefType;
import ghidra.program.model.symbol.Reference;
import ghidra.program.model.symbol.SourceType;
import ghidra.util.task.TaskMonitor;
import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.landfall.cli.Console;
import org.landfall.cli.Main;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;

/** Applies real results to stripped programs in the real Ghidra, and compares with the symbols that were stripped. */
class ImportTest {
    private GhidraProject project;
    private Program program;
    private Map<String, Long> symbols;
    private Path binary;
    private long shift;

    @BeforeAll
    static void startGhidra() throws Exception {
        System.setProperty("user.home", Binaries.newFolder().toString());
        Application.initializeApplication(
                new GhidraJarApplicationLayout(), new HeadlessGhidraApplicationConfiguration());
    }

    @AfterEach
    void closeProject() {
        if (project != null) {
            project.close();
        }
    }

    @ParameterizedTest
    @CsvSource({"g++ -O2, true", "g++ -O2 -no-pie -fno-pie, false", "i686-linux-gnu-g++ -O2, false"})
    void appliesEverythingOnceAtAnyBase(String compiler, boolean analysed) throws Exception {
        open(compiler);
        if (analysed) {
            GhidraProject.analyze(program);
        }
        List<File> results = results(binary);
        assertThat(apply(results)).contains("references: ").doesNotContain("left out");

        assertThat(function("pick").getBody().contains(at("pick.cold"))).isTrue();
        assertThat(function("pick.cold")).isNull();
        assertThat(function("raise_fault").hasNoReturn()).isTrue();
        assertThat(function("pick").hasNoReturn()).isFalse();
        // Ghidra's own analysis adds a reference to the default case.
        assertThat(targets("pick", RefType.COMPUTED_JUMP))
                .hasSize(analysed ? 7 : 6)
                .allMatch(function("pick").getBody()::contains);
        assertThat(targets("call_one", RefType.COMPUTED_CALL)).containsExactlyInAnyOrder(at("first"), at("second"));
        assertThat(instructions("raise_fault"))
                .map(instruction -> instruction.getComment(CodeUnit.EOL_COMMENT))
                .contains("[landfall] throws Fault");
        assertThat(targets("raise_fault", RefType.DATA))
                .filteredOn(function("main").getBody()::contains)
                .map(pad -> program.getListing().getInstructionAt(pad).getComment(CodeUnit.PRE_COMMENT))
                .singleElement()
                .asString()
                .contains("[landfall] receives Fault, selector 1", "[landfall] catch (Fault), selector 1");

        long before = program.getModificationNumber();
        assertThat(apply(results)).isEqualTo("nothing to change");
        assertThat(program.getModificationNumber()).isEqualTo(before);
    }

    @Test
    void keepsTheUsersWork() throws Exception {
        open("g++ -O2");
        GhidraProject.analyze(program);
        function("pick.cold").setName("mine", SourceType.USER_DEFINED);
        List<File> results = results(binary);
        instructions("raise_fault").forEach(instruction -> instruction.setComment(CodeUnit.EOL_COMMENT, "my note"));
        apply(results);
        assertThat(function("pick.cold").getName()).isEqualTo("mine");
        assertThat(instructions("raise_fault"))
                .map(instruction -> instruction.getComment(CodeUnit.EOL_COMMENT))
                .contains("my note\n[landfall] throws Fault");
        assertThat(apply(results)).isEqualTo("nothing to change");
    }

    @Test
    void refusesWhatDoesNotFitBeforeItChangesAnything() throws Exception {
        open("g++ -O2");
        File graph = results(binary).get(0);
        String text = Files.readString(graph.toPath());
        Map<String, File> complaints = Map.of(
                "made from another file",
                results(Binaries.fixture("ghidra/program.cc", "g++ -O1")).get(0),
                "a later Landfall",
                Binaries.write("later", text.replace("\"schema\":1", "\"schema\":2"))
                        .toFile(),
                "not a whole JSON document",
                Binaries.write("cut", text.substring(0, text.length() / 2)).toFile(),
                "nothing to apply",
                result("functions", binary));
        long before = program.getModificationNumber();
        complaints.forEach((complaint, file) -> assertThatThrownBy(() -> apply(List.of(graph, file)))
                .isInstanceOf(RefusedException.class)
                .hasMessageContaining(complaint));
        assertThat(program.getModificationNumber()).isEqualTo(before);
    }

    /** As users run it: Ghidra compiles the script's folder itself, with nothing of ours on its class path. */
    @Test
    void runsInTheHeadlessAnalyser() throws Exception {
        Path input = Binaries.stripped(Binaries.fixture("ghidra/program.cc", "g++ -O2"));
        Path ghidra = Path.of(Program.class
                .getProtectionDomain()
                .getCodeSource()
                .getLocation()
                .toURI());
        List<Object> script = new ArrayList<>(List.of("-postScript", "ApplyLandfall.java"));
        script.addAll(results(input));
        String log = Tools.output(
                Path.of(System.getProperty("java.home"), "bin", "java"),
                List.of("-XX:TieredStopAtLevel=1", "-Duser.home=" + Binaries.newFolder(), "-cp", ghidra),
                "ghidra.JarRun",
                List.of(Binaries.newFolder(), "project", "-import", input, "-noanalysis"),
                List.of("-scriptPath", Path.of("scripts").toAbsolutePath()),
                script,
                script);
        assertThat(log).containsSubsequence("ApplyLandfall.java> ", "references: ", "nothing to change");
    }

    /** Imports the stripped fixture, and moves it away from both its own base and Ghidra's default. */
    private void open(String compiler) throws Exception {
        Path built = Binaries.fixture("ghidra/program.cc", compiler);
        symbols = Binaries.symbols(built);
        binary = Binaries.stripped(built);
        project = GhidraProject.createProject(Binaries.newFolder().toString(), "project", true);
        program = project.importProgram(binary.toFile());
        program.setImageBase(program.getImageBase().getNewAddress(0x5550_0000), true);
        shift = program.getMemory().getBlock(".init").getStart().getOffset() - symbols.get("_init");
    }

    private String apply(List<File> files) throws Exception {
        return Import.apply(program, files, TaskMonitor.DUMMY);
    }

    private static List<File> results(Path input) {
        return Stream.of("cfg", "throws", "handlers")
                .map(command -> result(command, input))
                .toList();
    }

    private static File result(String command, Path input) {
        Path json = Binaries.newFolder().resolve(command + ".json");
        Console console = new Console(System.out, System.err, false, false);
        assertThat(Main.run(console, command, input.toString(), "-o", json.toString()))
                .isZero();
        return json.toFile();
    }

    private Address at(String symbol) {
        return program.getImageBase().getNewAddress(symbols.get(symbol) + shift);
    }

    private Function function(String symbol) {
        return program.getFunctionManager().getFunctionAt(at(symbol));
    }

    private List<Instruction> instructions(String symbol) {
        List<Instruction> all = new ArrayList<>();
        program.getListing().getInstructions(function(symbol).getBody(), true).forEachRemaining(all::add);
        return all;
    }

    private List<Address> targets(String symbol, RefType type) {
        return instructions(symbol).stream()
                .flatMap(instruction -> Stream.of(instruction.getReferencesFrom()))
                .filter(reference -> reference.getReferenceType().equals(type))
                .map(Reference::getToAddress)
                .toList();
    }
}
