package org.landfall.cfg.code;

import org.landfall.cfg.machine.Constants;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.machine.Workers;
import org.landfall.cfg.survey.Survey;
import org.landfall.image.Image;
import org.landfall.ir.Abi;
import org.landfall.ir.InstructionSet;
import org.landfall.runtime.FunctionModels;
import org.landfall.values.ConstantMemory;

/** One image's machine code, and the facts about it that do not depend on where its functions are. */
public final class Code {
    private final Image image;
    private final Abi abi;
    private final Constants constants;
    private final Workers workers;
    private final FunctionModels models;
    private final Survey survey;
    private final CalleeSummaries summaries;
    public final Trampolines trampolines;

    public Code(Image image, InstructionSet isa, int threads) {
        Constants memory = new Constants(image);
        this.image = image;
        abi = isa.abi();
        constants = memory;
        workers = new Workers(threads, () -> new WorkerContext(image, isa, memory));
        models = new FunctionModels(image);
        survey = new Survey(image, abi, workers);
        constants.exclude(survey.written);
        trampolines = new Trampolines(image, abi, survey);
        summaries = new CalleeSummaries(image, abi, models);
    }

    public Image image() {
        return image;
    }

    public Abi abi() {
        return abi;
    }

    public ConstantMemory constants() {
        return constants;
    }

    public Workers workers() {
        return workers;
    }

    public FunctionModels models() {
        return models;
    }

    public Survey survey() {
        return survey;
    }

    public CalleeSummaries summaries() {
        return summaries;
    }

    /** Where a call of {@code address} arrives, once past any import stub. */
    public long destination(long address, WorkerContext worker) {
        return trampolines.destination(address, worker);
    }

    /** Whether {@code address} is a retpoline or a return thunk. Calls and jumps to one are shown as what they mean. */
    public boolean isThunk(long address, WorkerContext worker) {
        Trampoline trampoline = trampolines.at(address, worker);
        return trampoline instanceof Trampoline.ThroughRegister || trampoline instanceof Trampoline.Return;
    }
}
