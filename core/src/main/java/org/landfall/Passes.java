package org.landfall;

import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.IndirectTargets;
import org.landfall.cfg.Code;
import org.landfall.cfg.Discovery;
import org.landfall.cfg.Program;
import org.landfall.elf.BadFileException;
import org.landfall.elf.DebugFiles;
import org.landfall.elf.ElfFile;
import org.landfall.elf.Image;
import org.landfall.elf.Warnings;
import org.landfall.exceptions.Binding;
import org.landfall.exceptions.ExceptionFlow;
import org.landfall.exceptions.Unit;

/** The passes of an analysis, in order. */
record Passes(Options options) {
    Analysis run(Path binary) throws BadFileException {
        options.progress.accept("reading");
        Unit unit = controlFlow(load(binary));
        options.progress.accept("following exceptions");
        ExceptionFlow exceptions = new ExceptionFlow(List.of(unit), Binding.NONE);
        return new Analysis(unit, exceptions, options.exceptions);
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

    private Unit controlFlow(Image image) throws BadFileException {
        options.progress.accept("decoding");
        Code code = new Code(image, FrontEnds.of(image), options.threads);
        options.progress.accept("exploring functions");
        Program program = Discovery.of(code);
        options.progress.accept("bounding indirect calls");
        return new Unit(program, new IndirectTargets(program));
    }
}
