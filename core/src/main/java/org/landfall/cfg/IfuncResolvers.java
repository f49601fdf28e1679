package org.landfall.cfg;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.landfall.cfg.Indirect.Status;
import org.landfall.ir.Flow;
import org.landfall.values.ValueSet;

/** Finds the implementations that an IFUNC resolver can choose from. */
final class IfuncResolvers {
    private static final int MAX_CHOICES = 256;

    private final Map<Long, Resolution> known = new ConcurrentHashMap<>();

    /** Answers are kept only while the knowledge that they rest on stays the same. */
    void forget() {
        known.clear();
    }

    Resolution choices(long resolver, Knowledge knowledge, Toolbox tools) {
        Resolution resolution = known.get(resolver);
        if (resolution == null) {
            resolution =
                    knowledge.code.image().isCode(resolver) ? run(resolver, knowledge, tools) : Resolution.pointer();
            known.put(resolver, resolution);
        }
        return resolution;
    }

    private static Resolution run(long resolver, Knowledge knowledge, Toolbox tools) {
        Code code = knowledge.code;
        Function function = new Traversal(knowledge, resolver, new Answers(), tools).run(List.of());
        FunctionValues values = new FunctionValues(code, function, tools);
        ValueSet results = ValueSet.EMPTY;
        for (int block = 0; block < function.blockCount(); block++) {
            Flow flow = function.flow(block);
            if (flow == Flow.RETURN) {
                results = results.union(
                        values.fromEntry(block).register(code.abi().result()).numbers());
            } else if (flow == Flow.INDIRECT_JUMP || (!flow.isCall() && function.calleeCount(block) > 0)) {
                return Resolution.pointer();
            }
        }
        boolean usable = !results.isEmpty()
                && results.count() <= MAX_CHOICES
                && Arrays.stream(results.members()).allMatch(code.image()::isCode);
        return usable ? Resolution.toCallees(Status.EXACT, Indirect.IFUNC, results.members()) : Resolution.pointer();
    }
}
