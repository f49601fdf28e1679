package org.landfall.exceptions.conditions;

import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.abi.TypeTable;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Graph;
import org.landfall.exceptions.graph.Site;
import org.landfall.rtti.Type;
import org.landfall.runtime.ErrorModel;
import org.landfall.runtime.ErrorModel.Meaning;
import org.landfall.runtime.Origin;
import org.landfall.support.Worklist;

/** Tells the C++ library's code and exceptions from the program's own, also where a header has put them in its file. */
public final class LibraryCode {
    private static final Pattern STANDARD_FUNCTION =
            Pattern.compile("_ZZ?(N[KVRO]*)?(S[tabsiod]|9__gnu_cxx|10__cxxabiv1)");
    private static final Pattern STANDARD_TYPE = Pattern.compile("N?St|N9__gnu_cxx|N10__cxxabiv1");
    private static final int MAX_HELPER_BLOCKS = 8;

    private final LoadedModule program;
    private final TypeTable types;
    private final Set<Frame> linkedIn;
    private final Map<Frame, Boolean> held = new ConcurrentHashMap<>();

    public LibraryCode(Graph graph) {
        types = graph.types;
        program = graph.modules.get(0);
        List<Frame> known =
                graph.framesOf(program).stream().filter(this::isInStretch).toList();
        linkedIn = new HashSet<>(
                Worklist.reach(known, (frame, next) -> calledBy(frame).forEach(next)));
    }

    /** Only a part of a runtime that is linked in is known by its place. What that part calls by name belongs to it too. */
    private static Stream<Frame> calledBy(Frame frame) {
        return frame.sites().stream()
                .flatMap(site -> Stream.of(site.callees()).filter(site::surelyCalls))
                .filter(callee -> callee.module() == frame.module())
                .filter(callee -> nameOf(callee).isEmpty()
                        || STANDARD_FUNCTION.matcher(nameOf(callee)).lookingAt());
    }

    /** Whether the frame is in the compiled library or the C library. */
    public boolean isRuntime(Frame frame) {
        return isInStretch(frame) || linkedIn.contains(frame);
    }

    private boolean isInStretch(Frame frame) {
        return !frame.isJunction() && frame.module().originOf(frame.function().entry(), program) != Origin.PROGRAM;
    }

    /** The same, or a function of a standard header, as far as its name or its shape shows. */
    public boolean holds(Frame frame) {
        return !frame.isJunction()
                && held.computeIfAbsent(
                        frame,
                        key -> isRuntime(frame)
                                || STANDARD_FUNCTION.matcher(nameOf(frame)).lookingAt()
                                || isThrowHelper(frame));
    }

    public boolean isOwn(Frame frame) {
        return !frame.isJunction() && !holds(frame);
    }

    public static String nameOf(Frame frame) {
        return frame.module().image().symbols().nameAt(frame.function().entry());
    }

    /** The symbol that the site calls, or empty. */
    public static String calleeOf(Site site) {
        Frame frame = site.frame();
        return frame.isJunction()
                ? ""
                : frame.module().image().nameAt(frame.function().onlyCallee(site.block()));
    }

    /** Whether an exception that starts at the site is the library's, and not one that the program's authors throw. */
    public boolean isSource(Site site, Type type) {
        if (ErrorModel.of(type.name()).onlyLibrary() || isRuntime(site.frame())) {
            return true;
        } else if (!STANDARD_TYPE.matcher(type.name()).lookingAt()) {
            return false;
        }
        return site.kind() == Site.Kind.THROW
                ? holds(site.frame()) && !isInlinedThrow(site.frame())
                : !site.kind().isThrow() || ErrorModel.of(type.name()).meaning() == Meaning.INNER;
    }

    /** The templates of libstdc++ leave throwing to helpers, so a throw in one is the program's code, inlined. */
    private static boolean isInlinedThrow(Frame frame) {
        return usesLibstdcxx(frame)
                && frame.module().program().returns(frame.function().entry());
    }

    private static boolean usesLibstdcxx(Frame frame) {
        return frame.module().image().header().neededLibraries().stream()
                .anyMatch(name -> name.startsWith("libstdc++."));
    }

    /** What the exception says, if it starts at the site. */
    public Meaning meaningAt(Site site, Type type) {
        Meaning meaning = ErrorModel.of(type.name()).meaning();
        if (meaning == Meaning.ALLOCATION || isAllocation(type)) {
            return Meaning.ALLOCATION;
        } else if (calleeOf(site).equals("__cxa_bad_cast")) {
            return Meaning.PRECONDITION;
        }
        return meaning != Meaning.NONE && isSource(site, type) ? meaning : Meaning.NONE;
    }

    private boolean throwsStandardType(Site site) {
        return site.kind() == Site.Kind.THROW
                && types.list(site.own(block -> true)).stream()
                        .allMatch(type -> STANDARD_TYPE.matcher(type.name()).lookingAt());
    }

    /** A program that replaces {@code operator new} may throw a subclass of its own. */
    private static boolean isAllocation(Type type) {
        return type.shape() instanceof Type.ClassType derived
                && derived.bases().stream().anyMatch(base -> base.type().name().equals("St9bad_alloc"));
    }

    /**
     * Every user of libc++ holds its {@code __throw_} functions. Without a name, one shows by throwing a standard type
     * with a message that it is given.
     */
    private boolean isThrowHelper(Frame frame) {
        FunctionCfg function = frame.function();
        if (function.blockCount() > MAX_HELPER_BLOCKS
                || frame.module().program().returns(function.entry())
                || !nameOf(frame).isEmpty()
                || usesLibstdcxx(frame)) {
            return false;
        }
        return frame.sites().stream().anyMatch(this::throwsStandardType) && ThrowLiterals.hasNone(frame);
    }
}
