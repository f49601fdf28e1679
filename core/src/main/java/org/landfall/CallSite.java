package org.landfall;

import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.sets.LikelyTargets;
import org.landfall.calls.sets.SharedSet;

/** A call or tail call in the call graph. It reaches its listed callees, and the members of its target set. */
public final class CallSite extends View {
    /**
     * Why a function is among the targets.
     *
     * @param method the name of the inference: that of the site, or for a likely target that of its evidence
     */
    public record Reason(Confidence confidence, String method) {}

    private final Block block;
    private final Optional<IndirectTransfer> transfer;

    CallSite(Block block) {
        this.block = block;
        transfer = block.graph.flow(block.index).isIndirect() ? block.indirect() : Optional.empty();
    }

    /** The function that makes the call. */
    public Function function() {
        return block.function;
    }

    /** The call or jump instruction. */
    public long address() {
        return block.last();
    }

    /** The address after it, which a call returns to. */
    public long next() {
        return block.end();
    }

    public boolean isTailCall() {
        return !block.graph.flow(block.index).isCall();
    }

    public boolean isIndirect() {
        return transfer.isPresent();
    }

    public IndirectTransfer.Status status() {
        return transfer.map(IndirectTransfer::status).orElse(IndirectTransfer.Status.EXACT);
    }

    /** {@code direct}, or the name of the inference that gave the targets. */
    public String method() {
        return transfer.map(IndirectTransfer::method).orElse("direct");
    }

    /** The functions and imports that are known one by one. */
    public List<Edge> callees() {
        return block.edges().subList(0, block.graph.calleeCount(block.index));
    }

    /** The functions that it may reach besides, which it shares with other sites. */
    public Optional<TargetSet> targetSet() {
        return Optional.ofNullable(sharedSet())
                .map(set -> new TargetSet(set, function().program().image().imports()));
    }

    /** Those of {@link #targetSet} that the file has evidence for. Empty without tracing, and where there is no set. */
    public Optional<TargetSet> likelySet() {
        return Optional.ofNullable(block.likely())
                .map(likely ->
                        new TargetSet(likely.own(), function().program().image().imports()));
    }

    /** Empty if the call cannot reach the function. */
    public Optional<Reason> reasonFor(Function target) {
        LikelyTargets likely = block.likely();
        SharedSet bound = sharedSet();
        if (target.frame.module() != function().frame.module()) {
            return Optional.empty();
        } else if (callees().stream().anyMatch(edge -> edge.target().equals(OptionalLong.of(target.entry())))) {
            return Optional.of(new Reason(
                    status() == IndirectTransfer.Status.EXACT ? Confidence.CERTAIN : Confidence.LIKELY, method()));
        } else if (likely != null && likely.own().contains(target.entry())) {
            SharedSet narrowest = likely.traced().contains(target.entry()) ? likely.traced() : likely.own();
            return Optional.of(new Reason(Confidence.LIKELY, narrowest.method()));
        }
        return bound != null && bound.contains(target.entry())
                ? Optional.of(new Reason(Confidence.BOUNDED, bound.method()))
                : Optional.empty();
    }

    @Nullable
    SharedSet sharedSet() {
        return block.graph.isOpen(block.index)
                ? function().frame.module().targets().at(block.graph, block.index)
                : null;
    }

    /** Where it is in the source, if the debug information says. */
    public Optional<SourceLocation> source() {
        return block.function.sourceAt(address());
    }

    @Override
    Object key() {
        return block;
    }
}
