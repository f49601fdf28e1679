package org.landfall.cfg.code;

import it.unimi.dsi.fastutil.longs.LongSet;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.machine.Workers;
import org.landfall.cfg.survey.Survey;
import org.landfall.image.Image;
import org.landfall.ir.Abi;
import org.landfall.runtime.FunctionModel;
import org.landfall.runtime.FunctionModels;
import org.landfall.runtime.Role;

/** One image's machine code, with the analyses of it that do not depend on function boundaries. */
public record Code(
        Image image,
        Abi abi,
        Workers workers,
        Survey survey,
        FunctionModels models,
        CalleeSummaries summaries,
        Trampolines trampolines) {
    public static Code of(Image image, Workers workers, Survey survey, FunctionModels models) {
        Abi abi = workers.abi();
        workers.constants().exclude(survey.written);
        return new Code(
                image,
                abi,
                workers,
                survey,
                models,
                new CalleeSummaries(image, abi, models),
                new Trampolines(image, abi, survey));
    }

    /** The same code, once more of its functions have been recognised. */
    public Code withModels(FunctionModels recognised) {
        return new Code(image, abi, workers, survey, recognised, summaries, trampolines);
    }

    /** Where a call of {@code address} arrives, once past any import stub. */
    public long destination(long address, WorkerContext worker) {
        return trampolines.destination(address, worker);
    }

    /** The same, outside a worker's job. */
    public long destination(long address) {
        return workers.with(worker -> destination(address, worker));
    }

    /** Whether {@code address} is code that a linker put between a call and its target. */
    public boolean isStub(long address, WorkerContext worker) {
        return destination(address, worker) != address || trampolines.at(address, worker) instanceof Trampoline.Ifunc;
    }

    /** Whether {@code address} is a retpoline or a return thunk. Calls and jumps to one are shown as what they mean. */
    public boolean isThunk(long address, WorkerContext worker) {
        Trampoline trampoline = trampolines.at(address, worker);
        return trampoline instanceof Trampoline.ThroughRegister || trampoline instanceof Trampoline.Return;
    }

    /** Whether a call of {@code callee} may come back: by its model, else unless it is among {@code neverReturn}. */
    public boolean returns(long callee, LongSet neverReturn) {
        FunctionModel model = models.at(callee);
        if (model != null && (model.role() != Role.NONE || !image.isCode(callee))) {
            return model.returns();
        }
        return !neverReturn.contains(callee);
    }
}
