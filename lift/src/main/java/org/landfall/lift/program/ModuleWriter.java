package org.landfall.lift.program;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.TreeSet;
import org.landfall.cfg.machine.Workers;
import org.landfall.lift.function.FunctionWriter;
import org.landfall.lift.image.Contents;
import org.landfall.lift.image.LinkArguments;
import org.landfall.lift.image.Linkage;
import org.landfall.lift.image.ThreadLocals;
import org.landfall.lift.llvm.Body;
import org.landfall.lift.llvm.LlvmText;
import org.landfall.lift.plan.LiftPlan;
import org.landfall.lift.plan.Routine;
import org.landfall.lift.plan.SlotSignature;
import org.landfall.support.Range;

/** Puts the module together: the runtime, the image and the functions. */
public record ModuleWriter(LiftPlan plan) {
    private static final String TARGET = """
            target datalayout = "e-m:e-p270:32:32-p271:32:32-p272:64:64-i64:64-f80:128-n8:16:32:64-S128"
            target triple = "x86_64-pc-linux-gnu"
            """;

    /** The module's text in pieces, with the inline assembly and the refusals of all its functions. */
    public record Written(List<String> pieces, SortedMap<Long, String> assembly, SortedMap<Long, String> refusals) {}

    public Written write() {
        List<String> pieces = new ArrayList<>();
        SortedMap<Long, String> assembly = new TreeMap<>();
        SortedMap<Long, String> refusals = new TreeMap<>();
        pieces.add(TARGET + "%results = type " + SlotSignature.NATIVE.resultStructure() + "\n");
        Set<String> globals = new TreeSet<>();
        Workers workers = plan.program.code().workers();
        for (Body.Written function : workers.map(
                plan.routines, (worker, routine) -> new FunctionWriter(plan, routine, worker.decoder()).write())) {
            pieces.add(function.text());
            globals.addAll(function.globals());
            assembly.putAll(function.assembly());
            refusals.putAll(function.refusals());
        }
        pieces.addAll(globals);
        writeImage(pieces, refusals);
        pieces.add(plan.linkage.text());
        pieces.add(LlvmText.resource("runtime.ll"));
        pieces.add(LlvmText.moduleAssembly(LlvmText.resource("trampolines.s")));
        pieces.add(FunctionWriter.ATTRIBUTES);
        return new Written(pieces, assembly, refusals);
    }

    private void writeImage(List<String> pieces, SortedMap<Long, String> refusals) {
        Range extent = plan.linkage.extent;
        Contents contents = new Contents(plan.image, extent);
        pieces.add(new Startup(plan, contents).write());
        pieces.add(new Stubs(plan, contents, refusals).write());
        pieces.add(ThreadLocals.text(plan.image, contents, extent));
        pieces.add("@landfall.image = hidden global " + contents.initialiser(0, extent, 0) + ", section \""
                + LinkArguments.IMAGE_SECTION + "\", align " + Linkage.PAGE + "\n");
        pieces.add(constants(extent));
    }

    /** What the runtime needs to know about this program. */
    private String constants(Range extent) {
        List<Range> code = plan.image.layout().code().list();
        long codeStart = code.get(0).start();
        Routine entry =
                plan.routines.get(plan.program.indexOf(plan.image.header().entry()));
        return "@landfall.image.address = private constant i64 " + extent.start() + "\n"
                + "@landfall.image.size = private constant i64 " + extent.size() + "\n"
                + "@landfall.code = private constant ptr " + plan.linkage.pointer(codeStart) + "\n"
                + "@landfall.code.size = private constant i64 "
                + (code.get(code.size() - 1).end() - codeStart) + "\n"
                + LlvmText.moduleAssembly(".set landfall.first, " + entry.entryName());
    }
}
