package org.landfall.lift.image;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.regex.Pattern;
import org.landfall.image.Image;
import org.landfall.image.Segment;
import org.landfall.image.Symbol;
import org.landfall.lift.llvm.Body;
import org.landfall.lift.llvm.LlvmText;
import org.landfall.lift.llvm.LlvmType;
import org.landfall.lift.llvm.LlvmValue;
import org.landfall.support.Range;

/** Maps the original's addresses to the module's symbols: offsets into the image, imports and exports. */
public final class Linkage {
    public static final int PAGE = 4096;

    /** The image is written out whole, its zero-filled parts included. */
    private static final long MAX_IMAGE = 1L << 30;

    /** Names reach the assembler unquoted, and must not collide with the module's own. */
    private static final Pattern USABLE = Pattern.compile("(?!(llvm|landfall|fn)\\.)[A-Za-z_][\\w.$]*");

    /** The link-time addresses of the image, in whole pages. */
    public final Range extent;

    private final Image image;
    private final Map<String, Long> exports = new TreeMap<>();
    private final List<String> importNames = new ArrayList<>();

    /** Starts with the functions that the runtime calls. The program may import or even define the same names. */
    private final Map<String, String> declarations = new TreeMap<>(Map.of(
            "abort", "declare void @abort()",
            "dprintf", "declare i32 @dprintf(i32, ptr, ...)",
            "dlsym", "declare ptr @dlsym(ptr, ptr)",
            "dlvsym", "declare ptr @dlvsym(ptr, ptr, ptr)",
            "pthread_key_create", "declare i32 @pthread_key_create(ptr, ptr)",
            "pthread_setspecific", "declare i32 @pthread_setspecific(i32, ptr)",
            "_Unwind_RaiseException", "declare i32 @_Unwind_RaiseException(ptr)",
            "__cxa_begin_catch", "declare ptr @__cxa_begin_catch(ptr)",
            "_ZSt9terminatev", "declare void @_ZSt9terminatev()"));

    private final StringBuilder versions = new StringBuilder();

    public Linkage(Image image) {
        this.image = image;
        extent = extentOf(image.memory().segments());
        for (Symbol symbol : image.symbols().all()) {
            if (symbol.exported() && symbol.kind() == Symbol.Kind.IFUNC) {
                throw new Unliftable("it exports the IFUNC " + symbol.name());
            } else if (symbol.exported() && !symbol.name().equals("_start")) {
                exports.putIfAbsent(usable(symbol.name()), symbol.address());
            }
        }
        declarations.keySet().removeAll(exports.keySet());
        Set<String> used = new HashSet<>(exports.keySet());
        for (Symbol symbol : image.imports().symbols()) {
            importNames.add(symbol.defined() ? usable(symbol.name()) : declare(symbol, used));
        }
    }

    private static Range extentOf(List<Segment> segments) {
        long start = segments.stream().mapToLong(Segment::address).min().orElseThrow();
        long end = segments.stream()
                .mapToLong(segment -> segment.address() + Math.max(segment.fileSize(), segment.memorySize()))
                .max()
                .orElseThrow();
        if (start < 0 || end - start > MAX_IMAGE) {
            throw new Unliftable("its segments span more than 1 GiB");
        }
        return new Range(start & -PAGE, (end + PAGE - 1) & -PAGE);
    }

    public static String usable(String name) {
        if (!USABLE.matcher(name).matches()) {
            throw new Unliftable("the name of the dynamic symbol '" + name + "' cannot be given to the linker");
        }
        return name;
    }

    /** A file may import two versions of one name. */
    private String declare(Symbol symbol, Set<String> used) {
        boolean first = used.add(usable(symbol.name()));
        String name = first || symbol.version().isEmpty() ? symbol.name() : "landfall.import." + importNames.size();
        String weak = symbol.binding() == Symbol.Binding.WEAK ? "extern_weak" : "external";
        String declaration = symbol.kind() == Symbol.Kind.OBJECT
                ? "@" + name + " = " + weak + " global i8"
                : "declare " + weak + " void @" + name + "()";
        if (!exports.containsKey(name)) {
            declarations.putIfAbsent(name, declaration);
        }
        if (!symbol.version().isEmpty()) {
            versions.append(".symver " + name + ", " + symbol.name() + "@" + usable(symbol.version()) + "\n");
        }
        return name;
    }

    /** The run-time value of a link-time address. */
    public LlvmValue address(long address) {
        if (image.imports().contains(address)) {
            return LlvmValue.named(LlvmType.WORD, "ptrtoint (ptr " + pointer(address) + " to i64)");
        }
        return LlvmValue.inImage(address - extent.start());
    }

    /** A constant pointer into the image or an import. */
    public String pointer(long address) {
        int index = image.imports().indexOf(address);
        return index < 0
                ? LlvmValue.imagePointer(address - extent.start())
                : intoImport(address, address - image.imports().addressOf(index));
    }

    public String intoImport(long address, long offset) {
        String name = "@" + importNames.get(image.imports().indexOf(address));
        return offset == 0 ? name : "getelementptr (i8, ptr " + name + ", i64 " + offset + ")";
    }

    public String importName(long address) {
        Symbol imported = image.imports().at(address);
        return imported == null ? "" : imported.name();
    }

    /**
     * A named global for {@code address}, for where LLVM accepts no constant expression. The alias is weak, so that
     * LLVM does not fold it back into one.
     */
    public String global(long address, Body body) {
        if (image.imports().contains(address)) {
            return intoImport(address, 0);
        }
        String name = "@landfall.at." + Long.toHexString(address);
        body.declare(name + " = weak hidden alias i8, ptr " + pointer(address));
        return name;
    }

    public String text() {
        StringBuilder out = new StringBuilder(LlvmText.moduleAssembly(versions.toString()));
        declarations.values().forEach(line -> out.append(line).append('\n'));
        exports.forEach((name, address) -> out.append("@" + name + " = alias i8, ptr " + pointer(address) + "\n"));
        return out.toString();
    }
}
