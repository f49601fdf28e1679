package org.landfall.pipeline;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.landfall.calls.points.TracedFile;
import org.landfall.calls.traced.SiteChooser;
import org.landfall.calls.traced.Tracing;
import org.landfall.exceptions.ExceptionFlow;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.graph.Graph;
import org.landfall.exceptions.link.FrameEffects;
import org.landfall.exceptions.link.Linker;
import org.landfall.image.Image;
import org.landfall.image.Libraries;
import org.landfall.image.Loader;
import org.landfall.rtti.DeclaredTypes;
import org.landfall.rtti.Types;
import org.landfall.runtime.Declarations;
import org.landfall.runtime.RuntimeLibraries;
import org.landfall.support.BadFileException;
import org.landfall.support.Cancellation;
import org.landfall.support.Lazy;
import org.landfall.support.Warnings;

/** The passes of a whole analysis. {@link ModulePasses} has those that run on each file. */
public final class Passes {
    private static final Pass<Settings> SETTINGS = Pass.input("settings");
    private static final Pass<Path> BINARY = Pass.input("binary");

    private static final Pass<Declarations> DECLARATIONS = new Pass<>(
            "reading declarations", in -> Declarations.read(in.of(SETTINGS).declarations()));

    private static final Pass<Image> IMAGE = new Pass<>(
            "reading", in -> FrontEnds.load(in.of(BINARY), in.of(SETTINGS).debug()));

    private static final Pass<Libraries> LIBRARIES =
            new Pass<>("finding libraries", in -> libraries(in.of(IMAGE), in.of(SETTINGS)));

    private static final Pass<List<LoadedModule>> MODULES = new Pass<>(
            "recovering control flow",
            in -> modules(in.of(IMAGE), in.of(LIBRARIES).images(), in.of(DECLARATIONS), in.of(SETTINGS)));

    private static final Pass<List<LoadedModule>> TRACING = new Pass<>(
            "tracing pointers",
            in -> in.of(SETTINGS).tracing()
                    ? traced(in.of(MODULES), in.of(LIBRARIES).binding())
                    : in.of(MODULES));

    private static final Pass<Graph> FRAMES = new Pass<>("interpreting landing pads", in -> Graph.of(in.of(TRACING)));

    private static final Pass<Graph> LINKING = new Pass<>(
            "linking calls", in -> Linker.link(in.of(FRAMES), in.of(LIBRARIES).binding()));

    private static final Pass<Graph> EFFECTS =
            new Pass<>("matching handlers", in -> FrameEffects.assign(in.of(LINKING)));

    private static final Pass<ExceptionFlow> FLOW =
            new Pass<>("following exceptions", in -> ExceptionFlow.solve(in.of(EFFECTS)));

    private static final List<Pass<?>> IN_ORDER =
            List.of(DECLARATIONS, IMAGE, LIBRARIES, MODULES, TRACING, FRAMES, LINKING, EFFECTS, FLOW);

    private Passes() {}

    public static ExceptionFlow run(Path binary, Settings settings) throws BadFileException {
        return new Results()
                .with(SETTINGS, settings)
                .with(BINARY, binary)
                .run(IN_ORDER, settings.progress())
                .of(FLOW);
    }

    private static Libraries libraries(Image program, Settings settings) throws BadFileException {
        if (!settings.libraries() || !settings.exceptions()) {
            return Libraries.NONE;
        } else if (!Files.isDirectory(settings.sysroot())) {
            throw new BadFileException(settings.sysroot(), "no such directory");
        }
        Loader loader = FrontEnds.loaderOf(program.file().path(), program.file().bytes());
        var search =
                new Loader.LibrarySearch(settings.sysroot(), settings.libraryDirectories(), RuntimeLibraries::isOfC);
        return loader.libraries(program, search, settings.debug());
    }

    private static List<LoadedModule> modules(
            Image program, List<Image> libraries, Declarations declarations, Settings settings)
            throws BadFileException {
        List<LoadedModule> modules = new ArrayList<>();
        modules.add(ModulePasses.run(program, declarations, settings, settings.progress()));
        for (Image library : libraries) {
            settings.progress().accept("analysing " + library.file().path().getFileName());
            modules.add(ModulePasses.run(library, declarations, settings, stage -> {}));
        }
        List<Image> images = modules.stream().map(LoadedModule::image).toList();
        Stream.concat(declarations.unused(images).stream(), DeclaredTypes.unknown(declarations, images).stream())
                .forEach(message -> program.warnings().add(Warnings.Kind.UNUSED_DECLARATION, message));
        return List.copyOf(modules);
    }

    /** The bounds hold without tracing, so a fault in it costs only the likely tier. */
    private static List<LoadedModule> traced(List<LoadedModule> modules, Libraries.Binding binding) {
        try {
            Types types = new Types();
            List<TracedFile> files = new ArrayList<>();
            modules.forEach(module -> files.add(new TracedFile(
                    files.size(), module.program(), module.targets().taken(), types, modules.size() > 1)));
            Tracing tracing = Tracing.of(files, binding);
            Lazy<List<SiteChooser>> choosers = new Lazy<>(() -> files.stream()
                    .map(file -> modules.get(file.index).targets().chooser(file, tracing))
                    .toList());
            List<SiteChooser> ready = modules.get(0).workers().beside(tracing.trace(), choosers);
            return files.stream()
                    .map(file -> modules.get(file.index).withTracing(ready.get(file.index)))
                    .toList();
        } catch (RuntimeException bug) {
            Cancellation.check();

            modules.get(0)
                    .image()
                    .warnings()
                    .add(
                            Warnings.Kind.INTERNAL_ERROR,
                            "internal error while tracing pointers (" + bug + "); no target is marked as likely");
            return modules;
        }
    }
}
