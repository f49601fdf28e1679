package org.landfall.exceptions.findings;

import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.model.Program;
import org.landfall.exceptions.ExceptionFlow;
import org.landfall.exceptions.abi.TypeSet;
import org.landfall.exceptions.findings.Hazard.Way;
import org.landfall.exceptions.findings.Rating.Confidence;
import org.landfall.exceptions.findings.Rating.Fold;
import org.landfall.exceptions.findings.Rating.Severity;
import org.landfall.exceptions.graph.Frame;
import org.landfall.exceptions.graph.Site;
import org.landfall.exceptions.graph.Tier;
import org.landfall.image.Image;
import org.landfall.image.Symbol;
import org.landfall.rtti.Type;
import org.landfall.runtime.Role;

/** Separates what a program's authors would act on from what nearly every correct C++ program contains. */
final class Ratings {
    private static final String BAD_ALLOC = "St9bad_alloc";
    private static final Set<String> ALLOCATION =
            Set.of(BAD_ALLOC, "St12length_error", "St20bad_array_new_length", "St16bad_array_length");

    /** What the library throws for a null string, a missing facet, a broken mutex or an empty function. */
    private static final Set<String> INTERNAL_CHECKS = Set.of(
            "St11logic_error",
            "St8bad_cast",
            "St12system_error",
            "NSt3__112system_errorE",
            "St13__ios_failure",
            "NSt3__18ios_base7failureE",
            "St12future_error",
            "NSt3__112future_errorE",
            "St17bad_function_call");

    /** The same, for types that only the library throws, wherever its code was inlined. */
    private static final Set<String> LIBRARY_ONLY = Set.of(
            "N9__gnu_cxx20recursive_init_errorE",
            "N9__gnu_cxx24__concurrence_lock_errorE",
            "N9__gnu_cxx26__concurrence_unlock_errorE",
            "NSt3__117bad_function_callE");

    /** What an accessor in a standard header throws when its caller did not check first. */
    private static final Set<String> ACCESSOR_CHECKS = Set.of(
            "St19bad_optional_access",
            "St18bad_variant_access",
            "St12bad_any_cast",
            "St12bad_weak_ptr",
            "NSt3__112bad_weak_ptrE",
            "St11regex_error",
            "NSt3__111regex_errorE");

    private static final String OUT_OF_RANGE = "St12out_of_range";

    /** From {@code std::stoi} and its kin, whose callers cannot check first. */
    private static final String INVALID_ARGUMENT = "St16invalid_argument";

    private static final Pattern STANDARD_NAME = Pattern.compile("N?St|N10__cxxabiv1");

    private final ThrowLiterals literals;

    /** What threads unwind with, if only code outside the analysis could cancel one. */
    private final TypeSet presumedCancellation;

    Ratings(ThrowLiterals literals, ExceptionFlow flow) {
        this.literals = literals;
        boolean cancels = flow.modules().stream()
                .anyMatch(module -> !module.isRuntimeLibrary && module.models().anyHas(Role.CANCEL));
        presumedCancellation = cancels ? TypeSet.EMPTY : flow.types().forced;
    }

    Rating of(Cause cause, Type type, Way way, Reach reach) {
        Confidence confidence = confidence(type, way, reach);
        Fold fold = fold(type, way, confidence, reach);
        if (fold != null) {
            return new Rating(confidence, Severity.NOTE, fold);
        }
        boolean isPrecondition = ACCESSOR_CHECKS.contains(type.name())
                || (isFromLibrary(way.source(), type) && !type.name().equals(INVALID_ARGUMENT));
        // With -fnon-call-exceptions, a signal handler is meant to throw.
        boolean sure = confidence == Confidence.CERTAIN && !isPrecondition && cause != Cause.LEAVES_SIGNAL_HANDLER;
        return new Rating(confidence, sure ? Severity.ERROR : Severity.WARNING, null);
    }

    /** A function that asks for the current exception probably rethrows only if there is one. */
    static Rating ofEmptyRethrow(Way way, Reach reach) {
        if (reach == Reach.ANY) {
            return new Rating(Confidence.UNKNOWN_IMPORT, Severity.NOTE, Fold.UNKNOWN_IMPORT);
        } else if (reach != Reach.EXACT) {
            return new Rating(reach == Reach.LIKELY ? Confidence.LIKELY : Confidence.BOUNDED, Severity.WARNING, null);
        }
        boolean asks = way.first().frame().sites().stream().anyMatch(site -> site.kind() == Site.Kind.CAPTURE);
        return new Rating(Confidence.CERTAIN, asks ? Severity.WARNING : Severity.ERROR, null);
    }

    private Confidence confidence(Type type, Way way, Reach reach) {
        Site.Kind source = way.source().kind();
        boolean guessedRoot = reach == Reach.ANY && way.sink().frame().isJunction();
        boolean guessedCancellation = presumedCancellation.contains(type.id()) && !exitsThread(way.source());
        if (way.trail.needsCallback
                || guessedRoot
                || guessedCancellation
                || (type.isUnknown() && source != Site.Kind.THROW)) {
            return Confidence.UNKNOWN_IMPORT;
        }
        // An exception_ptr is taken to hold anything that any exception_ptr does.
        if (reach.tier() == Tier.BOUNDED || type.isUnknown() || source == Site.Kind.RETHROW_POINTER) {
            return Confidence.BOUNDED;
        }
        return reach == Reach.EXACT ? Confidence.CERTAIN : Confidence.LIKELY;
    }

    private static boolean exitsThread(Site site) {
        Frame frame = site.frame();
        return !frame.isJunction()
                && frame.module().models().roleAt(frame.function().onlyCallee(site.block())) == Role.FORCE_UNWIND;
    }

    private @Nullable Fold fold(Type type, Way way, Confidence confidence, Reach reach) {
        if (isAllocationFailure(type)) {
            return Fold.ALLOCATION;
        } else if (confidence == Confidence.UNKNOWN_IMPORT) {
            return Fold.UNKNOWN_IMPORT;
        } else if (isInternalCheck(way.source(), type)) {
            return Fold.LIBRARY_CHECK;
        }
        return reach == Reach.ANY ? Fold.PRESUMED_NOEXCEPT : null;
    }

    /** A program that replaces {@code operator new} may throw a subclass of its own. */
    private static boolean isAllocationFailure(Type type) {
        return ALLOCATION.contains(type.name())
                || (type.shape() instanceof Type.ClassType derived
                        && derived.bases().stream()
                                .anyMatch(base -> base.type().name().equals(BAD_ALLOC)));
    }

    private boolean isInternalCheck(Site source, Type type) {
        if (LIBRARY_ONLY.contains(type.name()) || source.frame().isJunction()) {
            return true;
        } else if (!isFromLibrary(source, type)) {
            return false;
        }
        Program program = source.frame().module().program();
        long callee = source.frame().function().onlyCallee(source.block());
        Symbol imported = program.image().imports().at(callee);
        if (source.kind() == Site.Kind.EXTERNAL && program.returns(callee)) {
            return true;
        }
        boolean isDynamicCast = imported != null && imported.name().equals("__cxa_bad_cast");
        return INTERNAL_CHECKS.contains(type.name()) && !isDynamicCast;
    }

    /** Whether the exception is the standard library's, and not one that the program's authors chose to throw. */
    private boolean isFromLibrary(Site source, Type type) {
        boolean isCheck = INTERNAL_CHECKS.contains(type.name()) || type.name().equals(OUT_OF_RANGE);
        return switch (source.kind()) {
            case THROW -> isCheck && isThrowHelper(source, type);
            case RETHROW, RETHROW_POINTER -> isCheck;
            default -> STANDARD_NAME.matcher(type.name()).lookingAt();
        };
    }

    /** The library's {@code __throw_} functions are part of a static file, and of every user of libc++. */
    private boolean isThrowHelper(Site source, Type type) {
        Program program = source.frame().module().program();
        Image image = program.image();
        long entry = source.frame().function().entry();
        String name = image.symbols().nameAt(entry);
        if (!name.isEmpty()) {
            return name.contains("__throw_");
        }
        List<String> needed = image.header().neededLibraries();
        boolean holdsHelpers = needed.stream().noneMatch(library -> library.startsWith("libstdc++."));
        return holdsHelpers
                && !program.returns(entry)
                && literals.of(source, type).equals(ThrowLiterals.NONE);
    }
}
