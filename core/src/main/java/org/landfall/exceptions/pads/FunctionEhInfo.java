package org.landfall.exceptions.pads;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.query.FunctionValues;
import org.landfall.runtime.Callback;
import org.landfall.runtime.FunctionModel;
import org.landfall.runtime.Role;
import org.landfall.support.Limit;
import org.landfall.unwind.CallSiteRecord;
import org.landfall.unwind.LandingPadClause;
import org.landfall.values.Point;
import org.landfall.values.Value;
import org.landfall.values.ValueSet;

/**
 * What exception flow needs from one function's code: the arguments of its throws and callbacks, and the outcome of
 * each pad for each selector. Functions are read in parallel.
 */
public final class FunctionEhInfo {
    public static final int TYPE_ARGUMENT = 1;
    public static final int DESTRUCTOR_ARGUMENT = 2;
    private static final int MANY_CLAUSES = 32;

    /** An argument is {@code address} on the paths out of block {@code source}, or on all if that is negative. */
    public record Choice(long address, int source) {}

    private final Code code;
    private final FunctionCfg function;
    private final Long2ObjectOpenHashMap<List<Choice>> arguments = new Long2ObjectOpenHashMap<>(0);
    private final Long2ObjectOpenHashMap<PadOutcome> outcomes = new Long2ObjectOpenHashMap<>(0);
    public final OpenHandlers open;

    public FunctionEhInfo(Code code, FunctionCfg function, WorkerContext worker) {
        this.code = code;
        this.function = function;
        try {
            FunctionValues values = new FunctionValues(code, function, worker);
            readArguments(values);
            readPads(values, worker);
        } catch (RuntimeException bug) {
            code.image().warnings().internalError("the exceptions of the function", function.entry(), bug);
        }
        open = new OpenHandlers(function, code.models(), outcomes.values());
    }

    private static long key(int block, int number) {
        return (long) block << Integer.SIZE | (number & 0xffffffffL);
    }

    /** The values of an argument of the block's call, or null if they are not known. */
    public @Nullable List<Choice> argument(int block, int index) {
        return arguments.get(key(block, index));
    }

    public PadOutcome outcome(long pad, int selector) {
        int block = function.blockAt(pad);
        PadOutcome outcome = outcomes.get(key(block, selector));
        if (outcome != null) {
            return outcome;
        }
        return block < 0 ? PadOutcome.UNEXPLORED : new PadWalker(code, function, block).anySelector();
    }

    private void readArguments(FunctionValues values) {
        for (int block = 0; block < function.blockCount(); block++) {
            for (int index = 0; index < function.calleeCount(block); index++) {
                FunctionModel model = code.models().at(function.callee(block, index));
                if (model != null) {
                    readArguments(block, model, values);
                }
            }
        }
    }

    private void readArguments(int block, FunctionModel model, FunctionValues values) {
        if (model.role() == Role.THROW || model.role() == Role.MAKE_POINTER) {
            readArgument(block, TYPE_ARGUMENT, values);
            readArgument(block, DESTRUCTOR_ARGUMENT, values);
        }
        for (Callback callback : model.callbacks()) {
            if (callback.argument() != Callback.ANY) {
                readArgument(block, callback.argument(), values);
            }
        }
    }

    private void readArgument(int block, int index, FunctionValues values) {
        List<Choice> choices = choices(code, function, values, block, index);
        if (choices != null) {
            arguments.put(key(block, index), choices);
        }
    }

    /** The values of an argument of the call that ends {@code block}, or null if they are not known or too many. */
    public static @Nullable List<Choice> choices(
            Code code, FunctionCfg function, FunctionValues values, int block, int index) {
        Point point = values.at(block, near -> near.argument(index).number().isPresent());
        List<Choice> choices = new ArrayList<>();
        for (Value each : point.argument(index).cases()) {
            ValueSet numbers = each.numbers();
            long count = (long) numbers.count() + choices.size();
            if (!numbers.isSmall()
                    || code.image().limits().exceeds(Limit.ARGUMENT_VALUES, count, function.last(block))) {
                return null;
            }
            for (long number : numbers.members()) {
                choices.add(new Choice(number, each.source()));
            }
        }
        return choices;
    }

    private void readPads(FunctionValues values, WorkerContext worker) {
        List<CallSiteRecord> rows = new ArrayList<>(0);
        IntArrayList pads = new IntArrayList(0);
        for (CallSiteRecord site : function.guardedCallSites()) {
            int pad = function.blockAt(site.pad());
            if (pad >= 0) {
                rows.add(site);
                pads.add(pad);
            }
        }
        PlainCleanups cleanups = rows.isEmpty() ? null : new PlainCleanups(code, function, pads);
        for (int index = 0; cleanups != null && index < rows.size(); index++) {
            int pad = pads.getInt(index);
            PadOutcome plain = rows.get(index).selects() ? null : cleanups.outcome(pad);
            if (plain == null) {
                readPad(rows.get(index), pad, values, worker);
            } else {
                outcomes.putIfAbsent(key(pad, 0), plain);
            }
        }
    }

    private void readPad(CallSiteRecord site, int pad, FunctionValues values, WorkerContext worker) {
        PadWalker walker = null;
        boolean selects = site.selects();
        for (LandingPadClause clause : site.clauses()) {
            if (walker == null && !outcomes.containsKey(key(pad, clause.selector()))) {
                walker = new PadWalker(code, function, pad);
                if (site.clauses().size() > MANY_CLAUSES) {
                    walker.singledOut(worker).forEach((selector, outcome) -> outcomes.put(key(pad, selector), outcome));
                }
            }
            if (walker != null && !outcomes.containsKey(key(pad, clause.selector()))) {
                outcomes.put(key(pad, clause.selector()), walker.with(clause.selector(), selects, values, worker));
            }
        }
    }
}
