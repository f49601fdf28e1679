package org.landfall.lift;

import java.io.IOException;
import java.io.Writer;
import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import org.landfall.Analysis;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.cfg.model.Program;
import org.landfall.image.Image;
import org.landfall.image.Machine;
import org.landfall.internal.ProgramAccess;
import org.landfall.lift.image.LinkArguments;
import org.landfall.lift.image.Unliftable;
import org.landfall.lift.llvm.LlvmText;
import org.landfall.lift.plan.LiftPlan;
import org.landfall.lift.program.ModuleWriter;
import org.landfall.support.MalformedException;

/** An executable as a module of LLVM IR. {@link Clang} turns it into an executable again. */
public final class Lifting {
    private final ModuleWriter.Written module;
    private final List<String> clangArguments;
    private final List<String> warnings;
    private final int functionCount;
    private final long instructionCount;

    private Lifting(LiftPlan plan) {
        module = new ModuleWriter(plan).write();
        clangArguments = List.copyOf(LinkArguments.arguments(plan.image, plan.linkage.extent));
        functionCount = plan.routines.size();
        instructionCount = plan.program.functions().stream()
                .mapToLong(FunctionCfg::instructionCount)
                .sum();
        warnings = List.copyOf(plan.doubts());
    }

    /**
     * Lifts the analysed program. It is only read, never run.
     *
     * @throws LiftException unless it is a dynamically linked x86-64 executable
     */
    public static Lifting of(Analysis analysis) throws LiftException {
        Program program = ProgramAccess.of(analysis);
        try {
            requireSupported(program);
            return new Lifting(new LiftPlan(program));
        } catch (Unliftable | MalformedException problem) {
            throw new LiftException(analysis.file() + ": cannot be lifted: " + problem.getMessage(), true);
        }
    }

    private static void requireSupported(Program program) {
        Image image = program.image();
        if (image.header().machine() != Machine.X86_64) {
            throw new Unliftable(
                    "it is for " + image.header().machine().displayName() + ", and only x86-64 is supported");
        } else if (image.header().library()) {
            throw new Unliftable("it is a shared library, and only executables are supported");
        } else if (!image.header().dynamic()) {
            throw new Unliftable("it is linked statically, and only dynamically linked executables are supported");
        } else if (program.indexOf(image.header().entry()) < 0) {
            throw new Unliftable("its entry point is not code");
        } else if (program.functions().stream().anyMatch(Lifting::entersPads)) {
            throw new Unliftable("it has an unwinder of its own, as -static-libgcc gives it");
        }
    }

    private static boolean entersPads(FunctionCfg function) {
        for (int block : function.indirectBlocks()) {
            Indirect how = function.indirect(block);
            if (how != null && how.rest() == Indirect.Rest.UNWINDER) {
                return true;
            }
        }
        return false;
    }

    /** Writes the module as text that LLVM 16 accepts. */
    public void writeTo(Writer out) throws IOException {
        String arguments = LlvmText.quoted(String.join(" ", clangArguments));
        out.write("; Link with these arguments to clang: " + arguments + "\n");
        for (String piece : module.pieces()) {
            out.write(piece);
            out.write('\n');
        }
    }

    /** What must follow the module's file on clang's command line: the layout and the original's libraries. */
    public List<String> clangArguments() {
        return clangArguments;
    }

    public int functionCount() {
        return functionCount;
    }

    public long instructionCount() {
        return instructionCount;
    }

    /** The mnemonic of each instruction that became inline assembly, by address. */
    public SortedMap<Long, String> inlineAssembly() {
        return Collections.unmodifiableSortedMap(module.assembly());
    }

    /** Where the rebuilt program may differ without stopping, one line each. */
    public List<String> warnings() {
        return warnings;
    }

    /** What was not lifted and why, by address. The rebuilt program ends with a message if it gets there. */
    public SortedMap<Long, String> refusals() {
        return Collections.unmodifiableSortedMap(module.refusals());
    }
}
