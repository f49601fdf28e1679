package org.landfall.runtime;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.image.Header;
import org.landfall.image.Image;
import org.landfall.image.Imports;
import org.landfall.image.Symbol;
import org.landfall.runtime.FunctionModel.Source;
import org.landfall.support.Range;

/** The models of one image's imports, and of the runtime functions that it defines itself. */
public final class FunctionModels {
    private static final List<String> C_RUNTIME = List.of(
            "libc.",
            "libm.",
            "libmvec.",
            "libdl.",
            "librt.",
            "libpthread.",
            "libutil.",
            "libresolv.",
            "ld-",
            "ld.",
            "libgcc_s.",
            "libatomic.",
            "libunwind.");
    private static final List<String> CXX_RUNTIME = List.of("libstdc++.", "libc++.", "libc++abi.");
    private static final List<String> STANDARD_PREFIXES = List.of(
            "_ZSt",
            "_ZNS",
            "_ZNKS",
            "_ZNVS",
            "_ZNKRS",
            "_ZNOS",
            "_ZThn16_NS",
            "_ZTv0_n24_NS",
            "_ZNK9__gnu_cxx",
            "_ZN9__gnu_cxx",
            "_ZN10__cxxabiv1",
            "_ZNK10__cxxabiv1");
    private static final List<Callback> CALLS_ANYTHING = List.of(new Callback(Callback.Kind.CALLS, Callback.ANY));
    private static final List<Callback> CALLS_VIRTUALS = List.of(new Callback(Callback.Kind.VIRTUALS, Callback.ANY));
    private static final List<Callback> KEEPS_ANYTHING = List.of(new Callback(Callback.Kind.HANDLER, Callback.ANY));

    /** How a parameter that points to a function is mangled. */
    private static final Pattern FUNCTION_POINTER = Pattern.compile("P(Do)?F|St8function|3__18function");

    private static final List<String> TYPE_DATA = List.of("_ZTI", "_ZTS", "_ZTVN10__cxxabiv1");
    private static final List<String> ANYTHING = List.of(FunctionModel.ANY_TYPE);

    private final Imports imports;
    private final FunctionModel[] imported;
    private final Map<Long, FunctionModel> defined = new HashMap<>();
    private final Map<Origin, Range> stretches = new EnumMap<>(Origin.class);
    private final Map<Long, Origin> strays = new HashMap<>();
    private final Declarations declarations;

    public FunctionModels(Image image, Declarations declarations) {
        this.declarations = declarations;
        imports = image.imports();
        Header header = image.header();
        boolean onlyRuntimeNeeded =
                !header.library() && header.neededLibraries().stream().allMatch(FunctionModels::isRuntime);
        imported = imports.symbols().stream()
                .map(symbol -> declared(symbol, describe(symbol, onlyRuntimeNeeded)))
                .toArray(FunctionModel[]::new);
        for (Symbol symbol : image.symbols().all()) {
            FunctionModel model = symbol.isCode() ? Catalogue.named(symbol.name()) : null;
            if (model != null && isReserved(symbol, model, image)) {
                defined.put(symbol.address(), model);
            }
        }
    }

    /** A copy, for a pass to add what it recognises. No other thread may read it until that is done. */
    public FunctionModels(FunctionModels known) {
        declarations = known.declarations;
        imports = known.imports;
        imported = known.imported;
        defined.putAll(known.defined);
        stretches.putAll(known.stretches);
        strays.putAll(known.strays);
    }

    /** A program may have an {@code error} of its own; only the C library's is the one that is listed. */
    private static boolean isReserved(Symbol symbol, FunctionModel model, Image image) {
        if (model.role() == Role.NONE && model.callbacks().isEmpty()) {
            return false;
        }
        boolean isCLibrary = image.header().libraryNames().stream().anyMatch(FunctionModels::isRuntime);
        boolean isStatic = !image.header().dynamic();
        return symbol.name().startsWith("_") || isCLibrary || (isStatic && model.role() != Role.EXIT_UNLESS_ZERO);
    }

    /** Whether a library, by its file name, is part of the C or C++ runtime. */
    public static boolean isRuntime(String library) {
        return startsWithAny(library, C_RUNTIME) || startsWithAny(library, CXX_RUNTIME);
    }

    /** Whether a library, by its file name, is one of those that are described rather than analysed. */
    public static boolean isCRuntime(String library) {
        return startsWithAny(library, C_RUNTIME);
    }

    /** Whether a symbol is a C++ or Rust one, whose function may throw. */
    public static boolean isMangled(String name) {
        return name.startsWith("_Z") || name.startsWith("_R");
    }

    private static boolean startsWithAny(String text, List<String> prefixes) {
        for (String prefix : prefixes) {
            if (text.startsWith(prefix)) {
                return true;
            }
        }
        return false;
    }

    private static FunctionModel describe(Symbol symbol, boolean onlyRuntimeNeeded) {
        String name = symbol.name();
        boolean otherLibrary = !symbol.library().isEmpty() && !isRuntime(symbol.library());
        FunctionModel listed = otherLibrary && !name.startsWith("_") ? null : Catalogue.matching(name);
        if (listed != null) {
            return listed;
        } else if (startsWithAny(name, STANDARD_PREFIXES) && !otherLibrary) {
            List<Callback> callbacks = FUNCTION_POINTER.matcher(name).find()
                    ? List.of(CALLS_VIRTUALS.get(0), CALLS_ANYTHING.get(0))
                    : CALLS_VIRTUALS;
            return new FunctionModel(Role.NONE, true, ANYTHING, callbacks, true, Source.RUNTIME_DEFAULT);
        } else if (isMangled(name)) {
            return new FunctionModel(Role.NONE, true, ANYTHING, CALLS_ANYTHING, true, Source.UNKNOWN_LIBRARY);
        } else if (isRuntime(symbol.library()) || onlyRuntimeNeeded) {
            return new FunctionModel(Role.NONE, true, List.of(), List.of(), false, Source.RUNTIME_DEFAULT);
        }
        return new FunctionModel(Role.NONE, true, List.of(), CALLS_ANYTHING, true, Source.UNKNOWN_LIBRARY);
    }

    /** What the user says that an import throws replaces its default, unless the analyses model it themselves. */
    private FunctionModel declared(Symbol symbol, FunctionModel before) {
        List<Declarations.Entry> entries = declarations.matching(symbol.name());
        return entries.isEmpty() || before.role() != Role.NONE ? before : declared(before, entries.get(0));
    }

    /** A function that lets no callback's exception out may still call them, now or later. */
    private static FunctionModel declared(FunctionModel before, Declarations.Entry entry) {
        List<Callback> callbacks = new ArrayList<>(before.callbacks());
        if (entry.only()) {
            callbacks.removeIf(each -> each.kind() == Callback.Kind.CALLS || each.kind() == Callback.Kind.VIRTUALS);
            callbacks.addAll(before.callsBack() ? KEEPS_ANYTHING : List.of());
        }
        boolean cancellable = before.cancellable() && !entry.thrown().isEmpty();
        return new FunctionModel(Role.NONE, before.returns(), entry.thrown(), callbacks, cancellable, Source.DECLARED);
    }

    public Declarations declarations() {
        return declarations;
    }

    /** Whether the import with this number may give the program an object or a pointer that leads to C++ code. */
    public boolean mayLeadToCxx(int index) {
        String name = imports.symbols().get(index).name();
        boolean harmless = imported[index].source() == Source.LISTED
                && !name.endsWith("_categoryEv")
                && !name.endsWith("_categoryv");
        return isMangled(name) && !harmless && !startsWithAny(name, TYPE_DATA);
    }

    /** The model of the import or runtime function at {@code address}; null for the file's ordinary code. */
    public @Nullable FunctionModel at(long address) {
        int index = imports.indexOf(address);
        if (index >= 0) {
            return imported[index];
        }
        return defined.isEmpty() ? null : defined.get(address);
    }

    public Role roleAt(long address) {
        FunctionModel model = at(address);
        return model == null ? Role.NONE : model.role();
    }

    /** Whether the image imports or defines a function with this role. */
    public boolean anyHas(Role role) {
        return Stream.concat(Stream.of(imported), defined.values().stream()).anyMatch(each -> each.role() == role);
    }

    /** The imports and functions with this role, by address. */
    public List<Long> withRole(Role role) {
        Stream<Long> all = Stream.concat(
                IntStream.range(0, imported.length).mapToObj(imports::addressOf), defined.keySet().stream());
        return all.filter(address -> roleAt(address) == role).sorted().toList();
    }

    /** Whose code the image's function at {@code address} is. */
    public Origin originOf(long address) {
        for (Map.Entry<Origin, Range> stretch : stretches.entrySet()) {
            if (stretch.getValue().contains(address) && !imports.contains(address)) {
                return stretch.getKey();
            }
        }
        return strays.isEmpty() ? Origin.PROGRAM : strays.getOrDefault(address, Origin.PROGRAM);
    }

    /** Records where a runtime that is linked in lies. */
    public void setOrigin(Range stretch, Origin origin) {
        stretches.put(origin, stretch);
    }

    /** The same, for one function that lies apart from the rest. */
    public void setOrigin(long entry, Origin origin) {
        strays.put(entry, origin);
    }

    /** Makes a function of the C library a cancellation point. */
    public void recogniseCancellable(long address) {
        FunctionModel known = defined.getOrDefault(address, FunctionModel.of(Role.NONE, true));
        defined.put(
                address,
                new FunctionModel(
                        known.role(), known.returns(), known.thrown(), known.callbacks(), true, known.source()));
    }

    /** Adds a runtime function that was recognised without its name. */
    public void recognise(long address, FunctionModel model) {
        defined.putIfAbsent(address, model);
    }
}
