package org.landfall;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.sets.SharedSet;

/** A call or tail call in the call graph. It reaches its listed callees, and the members of its target set. */
public final class CallSite extends View {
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
