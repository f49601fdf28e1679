package org.landfall;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.IndirectTargets;
import org.landfall.cfg.Discovery;
import org.landfall.cfg.UnwindPruning;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.model.Program;
import org.landfall.dwarf.DebugInfo;
import org.landfall.exceptions.ExceptionFlow;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.link.Binding;
import org.landfall.exceptions.link.LoaderBinding;
import org.landfall.exceptions.recognition.RuntimeRecognition;
import org.landfall.format.elf.DebugFiles;
import org.landfall.format.elf.ElfFile;
import org.landfall.format.elf.NeededLibraries;
import org.landfall.image.Image;
import org.landfall.pipeline.FrontEnds;
import org.landfall.runtime.Declarations;
import org.landfall.runtime.FunctionModels;
import org.landfall.support.BadFileException;
import org.landfall.support.Warnings;

/** The passes of an analysis, in order. */
record Passes(Options options) {
    Analysis run(Path binary) throws BadFileException {
        options.progress.accept("reading");
        Declarations declarations = Declarations.read(options.declarations);
        Image image = load(binary);
        List<LoadedModule> modules = new ArrayList<>(List.of(controlFlow(image, declarations, options.progress)));
        Binding binding = options.libraries && options.exceptions ? addLibraries(modules, declarations) : Binding.NONE;
        declarations.unused(modules.stream().map(LoadedModule::image).toList()).forEach(image.warnings()::add);
        options.progress.accept("following exceptions");
        return new Analysis(modules, new ExceptionFlow(modules, binding), options.exceptions);
    }

    private Binding addLibraries(List<LoadedModule> modules, Declarations declarations) throws BadFileException {
        Path root = Objects.requireNonNullElse(options.sysroot, Path.of("/"));
        if (!Files.isDirectory(root)) {
            throw new BadFileException(root, "no such directory");
        }
        NeededLibraries libraries = new NeededLibraries(
                modules.get(0).image(),
                new NeededLibraries.Search(root, options.libraryDirectories, FunctionModels::isCRuntime),
                this::loadLibrary);
        for (Image library : libraries.images().stream().skip(1).toList()) {
            options.progress.accept("analysing " + library.file().path().getFileName());
            modules.add(controlFlow(library, declarations, stage -> {}));
        }
        return new LoaderBinding(modules, libraries);
    }

    private Image loadLibrary(ElfFile file, Warnings warnings) throws BadFileException {
        ElfFile debugFile = options.debugInfo ? new DebugFiles(file, warnings).search(options.debugDirectories) : null;
        return new Image(file, debugFile, warnings);
    }

    private Image load(Path binary) throws BadFileException {
        Warnings warnings = new Warnings();
        ElfFile file = ElfFile.open(binary, warnings);
        return new Image(file, debugFile(file, warnings), warnings);
    }

    private @Nullable ElfFile debugFile(ElfFile file, Warnings warnings) throws BadFileException {
        if (!options.debugInfo) {
            return null;
        }
        DebugFiles finder = new DebugFiles(file, warnings);
        return options.debugFile == null ? finder.search(options.debugDirectories) : finder.named(options.debugFile);
    }

    private LoadedModule controlFlow(Image image, Declarations declarations, Consumer<String> progress)
            throws BadFileException {
        progress.accept("decoding");
        Code code = new Code(image, FrontEnds.of(image), options.threads);
        code.models().declare(declarations);
        progress.accept("exploring functions");
        Program program = Discovery.of(code);
        if (RuntimeRecognition.linkedIn(program)) {
            program = Discovery.of(code);
        }
        program = options.exceptions ? program : UnwindPruning.of(program);
        progress.accept("bounding indirect calls");
        DebugInfo debugInfo = options.debugInfo ? DebugInfo.of(image, options.debugDirectories) : null;
        return new LoadedModule(program, new IndirectTargets(program, debugInfo), options.exceptions);
    }
}
