package org.landfall;

import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.sets.SharedSet;
import org.landfall.cfg.model.Indirect;

/** How sure the targets of an indirect jump or call are, and how they were found. */
public final class IndirectTransfer extends View {
    public enum Status {
        /** The targets were derived from values. */
        EXACT,
        /** The targets are a safe superset. */
        BOUNDED,
        /** Targets may be missing. */
        UNRESOLVED
    }

    /** How the end of a jump table was found. */
    public enum Extent {
        /** A bounds check, or the width of the index, proves that the table has no further entry. */
        CHECKED,
        /** The compiler left the check out. The table is taken to end at the next object or the first non-case. */
        INFERRED
    }

    private final Block block;
    private final Status status;
    private final String method;
    private final @Nullable SharedSet set;

    private IndirectTransfer(Block block, Status status, String method, @Nullable SharedSet set) {
        this.block = block;
        this.status = status;
        this.method = method;
        this.set = set;
    }

    static @Nullable IndirectTransfer of(Block block) {
        Indirect how = block.graph.indirect(block.index);
        if (how == null && block.graph.calleeCount(block.index) == 0) {
            return null;
        }
        var set = block.function.frame.module().targets().at(block.graph, block.index);
        if (set == null) {
            return how == null ? null : new IndirectTransfer(block, statusOf(how), how.method(), null);
        }
        boolean leads = how != null
                && (how.status() == Indirect.Status.UNRESOLVED || how.method().equals(Indirect.JUMP_TABLE));
        return how != null && leads
                ? new IndirectTransfer(block, statusOf(how), how.method(), set)
                : new IndirectTransfer(block, Status.BOUNDED, set.method(), set);
    }

    private static Status statusOf(Indirect how) {
        return switch (how.status()) {
            case EXACT -> Status.EXACT;
            case BOUNDED -> Status.BOUNDED;
            case UNRESOLVED -> Status.UNRESOLVED;
        };
    }

    public Status status() {
        return status;
    }

    /** The name of the inference, such as {@code jump-table} or {@code vtable-slot}. */
    public String method() {
        return method;
    }

    /** Empty unless the transfer reads a jump table. */
    public Optional<Extent> extent() {
        Indirect how = block.graph.indirect(block.index);
        return switch (how == null ? Indirect.Extent.NONE : how.extent()) {
            case NONE -> Optional.empty();
            case CHECKED -> Optional.of(Extent.CHECKED);
            case INFERRED -> Optional.of(Extent.INFERRED);
        };
    }

    /** All the targets, where they are a set that sites share. If empty, they are the block's edges. */
    public Optional<TargetSet> targetSet() {
        return set == null ? Optional.empty() : Optional.of(new TargetSet(block, set));
    }

    /** Those of {@link #targetSet} that the file has evidence for. Empty without tracing, and where there is no set. */
    public Optional<TargetSet> likelySet() {
        return Optional.ofNullable(block.likely()).map(likely -> new TargetSet(block, likely.own()));
    }

    @Override
    Object key() {
        return block;
    }
}
