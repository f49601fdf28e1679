package org.landfall.cfg.resolve;

import java.util.Arrays;
import java.util.List;
import org.landfall.cfg.code.Code;
import org.landfall.cfg.disassembly.DiscoveryState;
import org.landfall.cfg.disassembly.ResolvedTransfers;
import org.landfall.cfg.disassembly.Traversal;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.cfg.model.Indirect;
import org.landfall.cfg.model.Indirect.Status;
import org.landfall.cfg.model.Resolution;
import org.landfall.cfg.query.FunctionValues;
import org.landfall.ir.FlowKind;
import org.landfall.support.Limit;
import org.landfall.values.ValueSet;

/** Finds the implementations that an IFUNC resolver can choose from. */
public final class IfuncResolvers {

    private IfuncResolvers() {}

    static Resolution choices(long resolver, DiscoveryState discovery, WorkerContext worker) {
        Resolution resolution = discovery.ifuncChoices.get(resolver);
        if (resolution == null) {
            resolution = discovery.code.image().isCode(resolver)
                    ? choices(
                            new Traversal(discovery, resolver, new ResolvedTransfers(), worker).run(List.of()),
                            discovery.code,
                            worker)
                    : Resolution.pointer();
            discovery.ifuncChoices.put(resolver, resolution);
        }
        return resolution;
    }

    /** The functions that a resolver can return, or any function whose address is taken if they are not known. */
    public static Resolution choices(FunctionCfg function, Code code, WorkerContext worker) {
        long resolver = function.entry();
        FunctionValues values = new FunctionValues(code, function, worker);
        ValueSet results = ValueSet.EMPTY;
        for (int block = 0; block < function.blockCount(); block++) {
            FlowKind flow = function.flow(block);
            if (flow == FlowKind.RETURN) {
                results = results.union(
                        values.fromEntry(block).register(code.abi().result()).numbers());
            } else if (flow == FlowKind.INDIRECT_JUMP || (!flow.isCall() && function.calleeCount(block) > 0)) {
                return Resolution.pointer();
            }
        }
        boolean usable = !results.isEmpty()
                && results.isSmall()
                && !code.image().limits().exceeds(Limit.IFUNC_CHOICES, results.count(), resolver)
                && Arrays.stream(results.members()).allMatch(code.image()::isCode);
        return usable ? Resolution.toCallees(Status.EXACT, Indirect.IFUNC, results.members()) : Resolution.pointer();
    }
}
