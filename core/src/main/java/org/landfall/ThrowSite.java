package org.landfall;

import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Site;
import org.landfall.image.Symbol;

/** A call, seen as the place where exceptions appear in its frame. */
public final class ThrowSite extends View {
    public enum Kind {
        THROW,
        /** Of the exception being handled, or of one in a {@code std::exception_ptr}. */
        RETHROW,
        /** A call of an import. */
        EXTERNAL,
        CALL
    }

    private final Analysis analysis;
    private final Frame frame;
    private final int block;

    /** Null if nothing can come out of the call. */
    private final @Nullable Site site;

    ThrowSite(Analysis analysis, Site site) {
        this.analysis = analysis;
        this.frame = site.frame();
        this.block = site.block();
        this.site = site;
    }

    ThrowSite(Analysis analysis, Frame frame, int block) {
        this.analysis = analysis;
        this.frame = frame;
        this.block = block;
        this.site = frame.siteAt(block);
    }

    public Function function() {
        return new Function(analysis, frame);
    }

    /** The call instruction. */
    public long address() {
        return site == null ? frame.function().last(block) : site.address();
    }

    /** Its return address. */
    public long next() {
        return site == null ? frame.function().end(block) : site.next();
    }

    /** Where the call is in the source, if the debug information says. */
    public Optional<SourceLocation> source() {
        return function().sourceAt(address());
    }

    public Kind kind() {
        if (site != null && site.kind().isThrow()) {
            return site.kind() == Site.Kind.THROW ? Kind.THROW : Kind.RETHROW;
        }
        return importName().isPresent() ? Kind.EXTERNAL : Kind.CALL;
    }

    /** The mangled symbol of the import that is called, if it is one. */
    public Optional<String> importName() {
        long callee = frame.function().onlyCallee(block);
        return Optional.ofNullable(frame.module().image().imports().at(callee)).map(Symbol::name);
    }

    /** Whether the call can run. One in a handler that no exception reaches cannot. */
    public boolean isReachable() {
        return site == null || analysis.exceptions.possible().summaries().isLive(site);
    }

    /** One flow for each type that can come out of the call, by mangled name, with the unknown type last. */
    public List<Flow> flows() {
        Site origin = site;
        if (origin == null) {
            return List.of();
        }
        return analysis
                .exceptions
                .types()
                .list(analysis.exceptions.possible().summaries().emerging(origin))
                .stream()
                .map(type -> new Flow(analysis, origin, type))
                .toList();
    }

    @Override
    Object key() {
        return List.of(frame, block, address());
    }
}
