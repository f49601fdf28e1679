package org.landfall.pipeline;

import java.util.List;
import java.util.function.Consumer;
import org.landfall.calls.IndirectTargets;
import org.landfall.cfg.DeadCopies;
import org.landfall.cfg.Discovery;
import org.landfall.cfg.UnwindPruning;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.machine.Workers;
import org.landfall.cfg.model.Program;
import org.landfall.cfg.survey.Interruptions;
import org.landfall.cfg.survey.Survey;
import org.landfall.dwarf.DebugInfo;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.recognition.RuntimeRecognition;
import org.landfall.image.Image;
import org.landfall.image.Loader;
import org.landfall.runtime.Declarations;
import org.landfall.runtime.FunctionModels;
import org.landfall.support.BadFileException;
import org.landfall.unwind.UnwindInfo;

/** The passes that recover the control flow of one file. They run on the binary, and on each of its libraries. */
final class ModulePasses {
    private static final Pass<Settings> SETTINGS = Pass.input("settings");
    private static final Pass<Declarations> DECLARATIONS = Pass.input("declarations");
    private static final Pass<Image> IMAGE = Pass.input("image");

    private static final Pass<Workers> WORKERS = new Pass<>(
            "choosing a decoder",
            in -> new Workers(
                    in.of(IMAGE),
                    FrontEnds.instructionSet(in.of(IMAGE)),
                    in.of(SETTINGS).threads()));

    private static final Pass<List<UnwindInfo>> UNWIND_INFO = new Pass<>(
            "reading unwind tables",
            in -> FrontEnds.unwindInfo(in.of(IMAGE), in.of(WORKERS).abi()));

    private static final Pass<Survey> SURVEY =
            new Pass<>("decoding", in -> Survey.of(in.of(IMAGE), in.of(UNWIND_INFO), in.of(WORKERS)));

    private static final Pass<FunctionModels> NAMED_MODELS =
            new Pass<>("describing imports", in -> new FunctionModels(in.of(IMAGE), in.of(DECLARATIONS)));

    private static final Pass<Program> DISCOVERY = new Pass<>(
            "exploring functions",
            in -> Discovery.of(Code.of(in.of(IMAGE), in.of(WORKERS), in.of(SURVEY), in.of(NAMED_MODELS))));

    private static final Pass<FunctionModels> RUNTIME_MODELS =
            new Pass<>("recognising the runtime", in -> RuntimeRecognition.ofLinkedRuntime(in.of(DISCOVERY)));

    private static final Pass<Interruptions> INTERRUPTIONS = new Pass<>(
            "reading signal handlers",
            in -> RuntimeRecognition.ofInterruptions(in.of(DISCOVERY).withModels(in.of(RUNTIME_MODELS))));

    private static final Pass<Program> SECOND_DISCOVERY = new Pass<>(
            "exploring functions again",
            in -> Discovery.again(in.of(DISCOVERY), in.of(RUNTIME_MODELS), in.of(INTERRUPTIONS)));

    private static final Pass<Program> LIVE_CODE =
            new Pass<>("removing dead copies", in -> DeadCopies.removeFrom(in.of(SECOND_DISCOVERY)));

    private static final Pass<Program> PRUNING = new Pass<>(
            "choosing edges",
            in -> in.of(SETTINGS).exceptions() ? in.of(LIVE_CODE) : UnwindPruning.of(in.of(LIVE_CODE)));

    private static final Pass<Program> HELPERS = new Pass<>(
            "recognising helpers", in -> in.of(PRUNING).withModels(RuntimeRecognition.ofHelpers(in.of(PRUNING))));

    private static final Pass<IndirectTargets> UNTYPED_TARGETS =
            new Pass<>("bounding indirect calls", in -> IndirectTargets.of(in.of(HELPERS)));

    private static final Pass<IndirectTargets> TYPED_TARGETS = new Pass<>(
            "typing indirect calls",
            in -> typed(in.of(UNTYPED_TARGETS), in.of(IMAGE), in.of(SETTINGS).debug()));

    private static final List<Pass<?>> IN_ORDER = List.of(
            WORKERS,
            UNWIND_INFO,
            SURVEY,
            NAMED_MODELS,
            DISCOVERY,
            RUNTIME_MODELS,
            INTERRUPTIONS,
            SECOND_DISCOVERY,
            LIVE_CODE,
            PRUNING,
            HELPERS,
            UNTYPED_TARGETS,
            TYPED_TARGETS);

    private ModulePasses() {}

    static LoadedModule run(Image image, Declarations declarations, Settings settings, Consumer<String> progress)
            throws BadFileException {
        Results results = new Results()
                .with(SETTINGS, settings)
                .with(DECLARATIONS, declarations)
                .with(IMAGE, image)
                .run(IN_ORDER, progress);
        return new LoadedModule(results.of(HELPERS), results.of(TYPED_TARGETS), settings.exceptions());
    }

    private static IndirectTargets typed(IndirectTargets untyped, Image image, Loader.DebugSearch debug) {
        DebugInfo debugInfo = debug.enabled() ? DebugInfo.of(image, debug.directories()) : null;
        return debugInfo == null ? untyped : untyped.withTypes(debugInfo);
    }
}
