package org.landfall.cfg;

import org.landfall.elf.Image;
import org.landfall.ir.Abi;
import org.landfall.ir.InstructionSet;
import org.landfall.runtime.Behaviours;
import org.landfall.values.ConstantMemory;

/** One image's machine code, and the facts about it that do not depend on where its functions are. */
public final class Code {
    private final Image image;
    private final Abi abi;
    private final Constants constants;
    private final Workers workers;
    private final Behaviours behaviours;
    private final Survey survey;
    private final CalleeSummaries summaries;
    final Trampolines trampolines;

    public Code(Image image, InstructionSet isa, int threads) {
        Constants memory = new Constants(image);
        this.image = image;
        abi = isa.abi();
        constants = memory;
        workers = new Workers(threads, () -> new Toolbox(image, isa, memory));
        behaviours = new Behaviours(image);
        survey = new Survey(image, abi, workers);
        constants.exclude(survey.written);
        trampolines = new Trampolines(image, abi, survey);
        summaries = new CalleeSummaries(image, abi, behaviours);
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

    public Behaviours behaviours() {
        return behaviours;
    }

    public Survey survey() {
        return survey;
    }

    public CalleeSummaries summaries() {
        return summaries;
    }

    /** Where a call of {@code address} arrives, once past any import stub. */
    public long destination(long address, Toolbox tools) {
        return trampolines.destination(address, tools);
    }

    /** Whether {@code address} is a retpoline or a return thunk. Calls and jumps to one are shown as what they mean. */
    public boolean isThunk(long address, Toolbox tools) {
        Trampoline trampoline = trampolines.at(address, tools);
        return trampoline instanceof Trampoline.ThroughRegister || trampoline instanceof Trampoline.Return;
    }
}
