package org.landfall.calls.types;

import it.unimi.dsi.fastutil.longs.Long2ObjectMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectOpenHashMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.taken.TakenFunctions;
import org.landfall.calls.types.AbstractType.Kind;
import org.landfall.cfg.model.Program;
import org.landfall.dwarf.DataType;
import org.landfall.dwarf.DebugInfo;
import org.landfall.dwarf.DeclarationIndex;
import org.landfall.dwarf.DeclarationIndex.Global;
import org.landfall.dwarf.Signature;
import org.landfall.dwarf.Subprogram;
import org.landfall.image.Image;
import org.landfall.image.Symbol;
import org.landfall.ir.Abi;
import org.landfall.support.Sorted;

/** A program with the types that its debug information gives to functions and static variables. Thread-safe. */
public final class TypedProgram {
    /** The prefix of a thunk's symbol: one adjustment of {@code this}, or one each of it and the result. */
    private static final Pattern THUNK = Pattern.compile("_ZTc?(?:hn?\\d+_|vn?\\d+_n?\\d+_){1,2}");

    /** The same where {@code this} lies a fixed distance into the object, and nothing else is adjusted. */
    private static final Pattern FIXED_THUNK = Pattern.compile("_ZThn(\\d{1,9})_");

    public final Program program;
    public final DebugInfo debugInfo;
    public final Image image;
    public final Abi abi;
    public final TakenFunctions taken;
    final ClassNames classes;
    public final Layouts layouts;

    /** Sorted: every function and import that a pointer can hold. */
    public final long[] pointed;

    private final DeclarationIndex declarations;
    private final NavigableMap<Long, Global> globals = new TreeMap<>();
    private final Long2ObjectMap<List<Signature>> signatures = new Long2ObjectOpenHashMap<>();
    private final Map<Long, List<Passing>> passings = new ConcurrentHashMap<>();

    public TypedProgram(Program program, TakenFunctions taken, DebugInfo debugInfo) {
        this.program = program;
        this.debugInfo = debugInfo;
        this.taken = taken;
        image = program.image();
        abi = program.code().abi();
        pointed = Sorted.union(taken.plain(), taken.onlyVirtual());
        declarations = debugInfo.declarations(wantedNames(), this::runAll);
        classes = new ClassNames(image, taken.vtables());
        layouts = new Layouts(image, classes);
        for (Global global : declarations.globals()) {
            globals.merge(
                    global.address(), global, (first, next) -> first.type().size() > 0 ? first : next);
        }
        Map<String, Long> addresses = new HashMap<>();
        image.symbols().all().forEach(symbol -> addresses.putIfAbsent(symbol.name(), symbol.address()));
        for (long function : pointed) {
            signatures.put(function, findSignatures(function, addresses));
        }
    }

    private void runAll(List<Runnable> jobs) {
        program.code().workers().map(jobs, (worker, job) -> {
            job.run();
            return job;
        });
    }

    private Set<String> wantedNames() {
        Set<String> names = new HashSet<>();
        image.imports().symbols().forEach(symbol -> names.add(symbol.name()));
        for (long function : pointed) {
            symbolsOf(function).forEach(symbol -> names.add(withoutThunk(symbol.name())));
        }
        return names;
    }

    private List<Symbol> symbolsOf(long function) {
        Symbol imported = image.imports().at(function);
        return imported != null ? List.of(imported) : image.symbols().at(function);
    }

    private static String withoutThunk(String symbol) {
        Matcher thunk = THUNK.matcher(symbol);
        return thunk.lookingAt() ? "_Z" + symbol.substring(thunk.end()) : symbol;
    }

    /** Functions with the same code may share an address, and then only their symbols lead to all their entries. */
    private List<Signature> findSignatures(long function, Map<String, Long> addresses) {
        List<Signature> found = new ArrayList<>(1);
        declarations.at(function).forEach(each -> found.add(each.signature()));
        List<Symbol> symbols = symbolsOf(function);
        for (Symbol symbol : symbols) {
            String name = withoutThunk(symbol.name());
            if (!name.equals(symbol.name())) {
                declarations.at(addresses.getOrDefault(name, 0L)).forEach(each -> found.add(each.signature()));
            }
            if (found.isEmpty() || symbols.size() > 1) {
                found.addAll(declarations.named(name));
            }
        }
        return found;
    }

    /** For a member of {@link #pointed}. Empty if the debug information does not describe it. */
    public List<Signature> signaturesOf(long function) {
        return signatures.getOrDefault(function, List.of());
    }

    public boolean isThunk(long function) {
        return symbolsOf(function).stream()
                .anyMatch(symbol -> THUNK.matcher(symbol.name()).lookingAt());
    }

    /** A thunk has the signature of its method, whose code it may contain, but receives a part of the object. */
    public AbstractTypeSet receiverOf(long thunk, AbstractTypeSet declared) {
        AbstractTypeSet receiver = AbstractTypeSet.NONE;
        for (Symbol symbol : symbolsOf(thunk)) {
            Matcher fixed = FIXED_THUNK.matcher(symbol.name());
            if (!fixed.lookingAt() || declared.any(option -> option.kind() != Kind.VIEW)) {
                return AbstractTypeSet.UNKNOWN;
            }
            for (AbstractType object : declared.list()) {
                receiver = receiver.with(object.plus(Long.parseLong(fixed.group(1)), 0));
            }
        }
        return receiver;
    }

    /** Several if the linker merged functions with the same code. */
    public List<Subprogram> subprogramsAt(long entry) {
        return declarations.at(entry);
    }

    /** One for each function that has this entry; {@link Passing#UNKNOWN} alone if none is described. */
    public List<Passing> passingOf(long callee) {
        return passings.computeIfAbsent(callee, key -> {
            boolean visible = image.isCode(callee);
            List<Passing> found = findPassings(callee).stream()
                    .map(each -> visible ? each.ownedBy(callee) : each.outOfSight())
                    .distinct()
                    .toList();
            return found.isEmpty() ? List.of(Passing.UNKNOWN) : found;
        });
    }

    private List<Passing> findPassings(long callee) {
        Symbol imported = image.imports().at(callee);
        if (imported != null || Sorted.contains(pointed, callee)) {
            List<Signature> declared = imported != null ? declarations.named(imported.name()) : signaturesOf(callee);
            return declared.stream().map(each -> Passing.of(each, abi)).toList();
        }
        return declarations.at(callee).stream()
                .map(each -> Passing.asLocated(each, callee, abi))
                .toList();
    }

    public Iterable<Global> globals() {
        return globals.values();
    }

    /** The view of the static variable that an address lies in, or null. */
    public @Nullable AbstractType viewOf(AbstractType address) {
        Map.Entry<Long, Global> floor = globals.floorEntry(address.offset());
        if (floor == null) {
            return null;
        }
        DataType type = floor.getValue().type();
        long offset = address.offset() - floor.getKey();
        // An indexed address past an array's first element may be that of the next array, less a lower bound.
        boolean indexed = address.stride() != 0 && type.kind() == DataType.Kind.ARRAY;
        boolean inside = offset < (indexed ? type.target().size() : type.size());
        return inside && address.stride() <= type.size() - (type.kind() == DataType.Kind.ARRAY ? 0 : 1)
                ? new AbstractType(Kind.VIEW, type, floor.getValue().name(), offset, address.stride())
                : null;
    }
}
