package org.landfall;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.landfall.calls.classes.ClassInfo;
import org.landfall.calls.classes.ClassRecovery;
import org.landfall.exceptions.ExceptionFlow;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Site;
import org.landfall.image.Image;
import org.landfall.image.Segment;
import org.landfall.internal.ProgramAccess;
import org.landfall.support.Lazy;
import org.landfall.support.Limit;
import org.landfall.support.Sha256;

/** The control flow of one binary, exceptions included. */
public final class Analysis {
    static {
        ProgramAccess.provide(analysis -> analysis.module.program());
    }

    final LoadedModule module;

    final ExceptionFlow exceptions;
    private final List<Frame> frames;
    private final Lazy<List<ClassInfo>> classes;
    private final List<LimitReached> limitsReached;

    Analysis(ExceptionFlow exceptions) {
        this.exceptions = exceptions;
        module = exceptions.modules().get(0);
        frames = exceptions.frames(module);
        classes = new Lazy<>(
                () -> ClassRecovery.of(module.program(), module.targets().taken()));
        limitsReached = Stream.of(Limit.values())
                .map(this::countHits)
                .filter(limit -> limit.hits() > 0)
                .toList();
    }

    public Path file() {
        return module.image().file().path();
    }

    /** The SHA-256 of the file in hexadecimal. It reads the whole file, so keep the answer. */
    public String sha256() {
        return Sha256.of(module.image().file().bytes().duplicate().rewind());
    }

    /** The link-time address of the lowest loaded segment; usually 0 in a position-independent file. */
    public long imageBase() {
        return module.image().memory().segments().stream()
                .map(Segment::address)
                .min(Long::compareUnsigned)
                .orElse(0L);
    }

    /** Such as {@code x86-64}. */
    public String architecture() {
        return module.image().header().machine().displayName();
    }

    /** Such as {@code shared library} or {@code static executable}. */
    public String fileKind() {
        Image image = module.image();
        if (image.header().library()) {
            return "shared library";
        }
        String linking = image.header().dynamic() ? "" : "static ";
        return linking + (image.positionIndependent() ? "position-independent executable" : "executable");
    }

    /** What could not be read or analysed, one line each. A line about a library starts with its path. */
    public List<String> warnings() {
        return typedWarnings().stream()
                .map(warning -> (warning.file().equals(file()) ? "" : warning.file() + ": ") + warning.message())
                .toList();
    }

    /** The same, each with its kind and its file. */
    public List<Warning> typedWarnings() {
        return images().flatMap(image -> image.warnings().entries().stream()
                        .map(entry -> Warning.of(entry, image.file().path())))
                .toList();
    }

    /**
     * Whether a pass ended early, so that an absence of findings proves nothing; see {@link Warning.Kind#FAILED_PASS}.
     */
    public boolean hasFailedPass() {
        return typedWarnings().stream().anyMatch(warning -> warning.kind() == Warning.Kind.FAILED_PASS);
    }

    /** Whether pointers were traced. If not, nothing is {@link Confidence#LIKELY}. */
    public boolean isTraced() {
        return module.targets().isTraced();
    }

    /** The bounds on work that were reached, in the binary or its libraries. */
    public List<LimitReached> limitsReached() {
        return limitsReached;
    }

    private LimitReached countHits(Limit limit) {
        return new LimitReached(
                limit.inWords(),
                limit.value,
                images().mapToInt(image -> image.limits().count(limit)).sum());
    }

    private Stream<Image> images() {
        return exceptions.modules().stream().map(LoadedModule::image);
    }

    /** By address. Classes that were compiled without run-time type information have none here. */
    public List<Vtable> vtables() {
        return Vtable.in(module);
    }

    /** The classes with virtual functions and their bases, by vtable. The first call reads every function. */
    public List<RecoveredClass> classes() {
        return classes.get().stream()
                .map(each -> new RecoveredClass(this, each))
                .toList();
    }

    /** By mangled name, with the unknown type last. */
    List<ExceptionType> typesOf(TypeSet set) {
        return exceptions.types().list(set).stream()
                .map(type -> new ExceptionType(type.name()))
                .distinct()
                .toList();
    }

    /** The libraries that were analysed with the binary, in the loader's order. The C library is never among them. */
    public List<Path> libraries() {
        return libraryModules().stream().map(each -> each.image().file().path()).toList();
    }

    /** The names of the needed libraries that were looked for, and not found or not readable. */
    public List<String> missingLibraries() {
        return images().flatMap(image -> image.warnings().missingLibraries().stream())
                .distinct()
                .toList();
    }

    private List<LoadedModule> libraryModules() {
        return exceptions.modules().subList(1, exceptions.modules().size());
    }

    /** Counts what was found. It walks the whole result, so keep the answer. */
    public Summary summary() {
        return new Summary(this);
    }

    /** By entry address. */
    public List<Function> functions() {
        return View.list(frames.size(), index -> new Function(this, frames.get(index)));
    }

    public Optional<Function> functionAt(long entry) {
        return Optional.ofNullable(exceptions.frameAt(module, entry)).map(frame -> new Function(this, frame));
    }

    /** The function that starts at {@code address}, else those with an instruction there. */
    public List<Function> functionsAround(long address) {
        return functionAt(address)
                .map(List::of)
                .orElseGet(() -> functions().stream()
                        .filter(function -> function.frame.function().blockAround(address) >= 0)
                        .toList());
    }

    /** The functions with this name: mangled, demangled, or demangled without parameters, which finds overloads. */
    public List<Function> functionsNamed(String name) {
        List<Function> exact = functions().stream()
                .filter(function -> function.hasSymbol(name))
                .toList();
        return exact.isEmpty()
                ? functions().stream()
                        .filter(function -> function.readsAs(name))
                        .toList()
                : exact;
    }

    /** The binary's own throws and rethrows, by address. */
    public List<ThrowSite> throwSites() {
        return sites(frames, site -> site.kind().isThrow());
    }

    /**
     * The calls of imports that throw something of their own, such as {@code operator new}, or that an exception can
     * leave a library through, by address.
     */
    public List<ThrowSite> externalThrowSites() {
        return sites(
                frames,
                site -> site.kind() == Site.Kind.EXTERNAL && (!site.own().isEmpty() || leavesLibrary(site)));
    }

    private boolean leavesLibrary(Site site) {
        return Stream.of(site.callees())
                .anyMatch(callee -> !callee.isJunction()
                        && callee.module() != module
                        && !exceptions.possible().summaries().leaving(callee).isEmpty());
    }

    /** The throws and rethrows in {@link #libraries} that the binary can lead to, by library and address. */
    public List<ThrowSite> libraryThrowSites() {
        return libraryModules().stream()
                .flatMap(library ->
                        sites(exceptions.frames(library), site -> site.kind().isThrow()).stream())
                .toList();
    }

    private List<ThrowSite> sites(List<Frame> within, Predicate<Site> wanted) {
        List<ThrowSite> sites = new ArrayList<>();
        for (Frame frame : within) {
            for (Site site : frame.sites()) {
                if (wanted.test(site)) {
                    sites.add(new ThrowSite(this, site));
                }
            }
        }
        sites.sort(Comparator.comparingLong(ThrowSite::address));
        return sites;
    }

    /** The call instruction that {@code address} is inside, once for each function that shares it. */
    public List<ThrowSite> callsAround(long address) {
        List<ThrowSite> calls = new ArrayList<>();
        for (Frame frame : frames) {
            var graph = frame.function();
            int block = graph.blockAround(address);
            boolean calling = block >= 0 && (graph.flow(block).isCall() || frame.siteAt(block) != null);
            if (calling && address >= graph.last(block)) {
                calls.add(new ThrowSite(this, frame, block));
            }
        }
        return calls;
    }
}
