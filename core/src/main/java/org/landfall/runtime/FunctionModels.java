package org.landfall.runtime;

import java.util.EnumMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.landfall.image.Image;
import org.landfall.image.Imports;
import org.landfall.image.Symbol;
import org.landfall.runtime.FunctionModel.Source;
import org.landfall.support.Range;

/** The models of one image's imports, and of the runtime functions that it defines itself. */
public final class FunctionModels {

    private static final List<String> TYPE_DATA = List.of("_ZTI", "_ZTS", "_ZTVN10__cxxabiv1");

    private final Imports imports;
    private final FunctionModel[] imported;
    private final Map<Long, FunctionModel> defined = new HashMap<>();
    private final Map<Origin, Range> stretches = new EnumMap<>(Origin.class);
    private final Map<Long, Origin> strays = new HashMap<>();
    private final Declarations declarations;

    public FunctionModels(Image image, Declarations declarations) {
        this.declarations = declarations;
        imports = image.imports();
        var providers = RuntimeLibraries.providers(image.header());
        boolean ownsPlainNames = !image.header().dynamic() || RuntimeLibraries.isRuntime(image);
        imported = imports.symbols().stream()
                .map(symbol -> declared(symbol, ImportModels.of(symbol.name(), providers.apply(symbol))))
                .toArray(FunctionModel[]::new);
        for (Symbol symbol : image.symbols().all()) {
            FunctionModel model =
                    ownsPlainNames ? Catalogue.namedOrVariant(symbol.name()) : Catalogue.named(symbol.name());
            if (model != null && isRuntimes(symbol, model, ownsPlainNames)) {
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

    /** A program may have an {@code error} of its own, even where the C library is linked in. */
    private static boolean isRuntimes(Symbol symbol, FunctionModel model, boolean ownsPlainNames) {
        boolean matters = model.role() != Role.NONE
                || !model.callbacks().isEmpty()
                || !model.traits().isEmpty();
        boolean mayBeOwn =
                model.role() == Role.EXIT_UNLESS_ZERO && symbol.version().isEmpty();
        boolean named = symbol.name().startsWith("_") || (ownsPlainNames && !mayBeOwn);
        return matters && named && (symbol.isCode() || model.has(Trait.HOOKS_REPORTS));
    }

    /** Whether a symbol is a C++ or Rust one, whose function may throw. */
    public static boolean isMangled(String name) {
        return name.startsWith("_Z") || name.startsWith("_R");
    }

    /** What the user says that an import throws replaces its default, unless the analyses model it themselves. */
    private FunctionModel declared(Symbol symbol, FunctionModel before) {
        List<Declarations.Entry> entries = declarations.matching(symbol.name());
        return entries.isEmpty() || before.role() != Role.NONE ? before : ImportModels.declared(before, entries.get(0));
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
        return isMangled(name) && !harmless && TYPE_DATA.stream().noneMatch(name::startsWith);
    }

    /** Whether the import with this number is a function of which nothing is known. */
    public boolean isOfUnknownLibrary(int index) {
        Symbol symbol = imports.symbols().get(index);
        boolean isData = symbol.kind() == Symbol.Kind.OBJECT || symbol.name().startsWith("_ZT");
        return imported[index].source() == Source.UNKNOWN_LIBRARY && !isData;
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
        return all().anyMatch(each -> each.role() == role);
    }

    public boolean anyHas(Trait trait) {
        return all().anyMatch(each -> each.has(trait));
    }

    private Stream<FunctionModel> all() {
        return Stream.concat(Stream.of(imported), defined.values().stream());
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
        defined.put(
                address,
                defined.getOrDefault(address, FunctionModel.of(Role.NONE, true)).with(Trait.CANCELLABLE));
    }

    /** Adds a runtime function that was recognised without its name. */
    public void recognise(long address, FunctionModel model) {
        defined.putIfAbsent(address, model);
    }
}
