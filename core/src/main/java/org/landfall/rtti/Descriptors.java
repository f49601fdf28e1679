package org.landfall.rtti;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.landfall.image.Image;
import org.landfall.image.Symbol;
import org.landfall.support.Allowance;
import org.landfall.support.Hex;
import org.landfall.support.MalformedException;
import org.landfall.support.Range;
import org.landfall.support.Worklist;

/** Reads one image's type descriptors into a {@link Types}. What cannot be read becomes the unknown type. */
public final class Descriptors {
    private static final int MAX_BASES = 4096;
    private static final int VIRTUAL_BASE = 1;
    private static final int PUBLIC_BASE = 2;

    private record Unread(long address, DescriptorKind kind, Type type) {}

    private final Image image;
    private final Types types;
    private final int word;
    private final Allowance names;
    private final Allowance baseEntries;
    private final Map<Long, Type> byAddress = new HashMap<>();
    private final Worklist<Unread> unread = new Worklist<>();

    public Descriptors(Image image, Types types) {
        this.image = image;
        this.types = types;
        long size = image.memory().bytes().limit();
        names = Allowance.forNames(size);
        baseEntries = new Allowance(size / image.wordSize(), "its bases overlap those of other classes");
        this.word = image.wordSize();
    }

    /** Whether {@code address} holds a type descriptor of the image's own. */
    public static boolean isAt(long address, Image image) {
        return DescriptorKind.at(address, image) != null;
    }

    /** The type whose descriptor is at {@code address}. */
    public Type at(long address) {
        Type type = declare(address);
        unread.drain(this::define);
        return type;
    }

    private void define(Unread descriptor) {
        String subject = "the type descriptor at " + Hex.of(descriptor.address());
        image.warnings().reading(subject, () -> descriptor.type().define(shape(descriptor)));
    }

    private Type declare(long address) {
        Type type = byAddress.get(address);
        if (type == null) {
            try {
                type = identify(address);
            } catch (MalformedException problem) {
                image.warnings().damaged("the type descriptor at " + Hex.of(address), problem);
                type = types.unknown();
            }
            byAddress.put(address, type);
        }
        return type;
    }

    private Type identify(long address) {
        Symbol imported = image.importAt(address);
        if (imported != null) {
            return imported.name().startsWith("_ZTI")
                    ? types.named(imported.name().substring(4))
                    : types.unknown();
        }
        DescriptorKind kind = DescriptorKind.at(address, image);
        if (kind == null) {
            return types.unknown();
        }
        long nameAddress = image.requirePointerAt(address + word);
        String name = name(nameAddress);
        boolean isInternal = name.startsWith("*");
        Type.Identity identity = new Type.Identity(placeOf(address), placeOf(nameAddress), isInternal);
        Type type = types.described(isInternal ? name.substring(1) : name, identity);
        unread.add(new Unread(address, kind, type));
        return type;
    }

    /** Empty for what the loader binds by its symbol, since every file then sees the same one. */
    private String placeOf(long address) {
        boolean shared = image.importAt(address) != null
                || image.symbols().at(address).stream().anyMatch(Symbol::exported);
        return shared ? "" : image.file().path() + "@" + Hex.of(address);
    }

    /** The mangled names of all descriptors in the image's data. */
    static List<String> namesIn(Image image) {
        Descriptors descriptors = new Descriptors(image, new Types());
        List<String> names = new ArrayList<>();
        int word = image.wordSize();
        for (Range range : image.layout().data().list()) {
            for (long address = (range.start() + word - 1) & -word; address < range.end(); address += word) {
                if (isAt(address, image)) {
                    names.add(descriptors.declare(address).name());
                }
            }
        }
        return names;
    }

    private String name(long address) {
        Symbol imported = image.importAt(address);
        boolean named = imported != null && imported.name().startsWith("_ZTS");
        return imported != null && named
                ? imported.name().substring(4)
                : names.string(image.memory().at(address));
    }

    private Type.Shape shape(Unread descriptor) {
        long fields = descriptor.address() + 2L * word;
        return switch (descriptor.kind()) {
            case FUNDAMENTAL, ARRAY, ENUMERATION -> new Type.Simple(false);
            case FUNCTION -> new Type.Simple(true);
            case CLASS -> new Type.ClassType(List.of());
            case SINGLE_BASE -> new Type.ClassType(List.of(new Type.Base(typeIn(fields))));
            case SEVERAL_BASES -> new Type.ClassType(bases(fields));
            case POINTER -> new Type.Pointer(image.memory().at(fields).s32(), typeIn(fields + word));
            case MEMBER_POINTER ->
                new Type.MemberPointer(
                        image.memory().at(fields).s32(), typeIn(fields + word), typeIn(fields + 2L * word));
        };
    }

    private List<Type.Base> bases(long fields) {
        long count = image.memory().at(fields + 4).u32();
        if (count > MAX_BASES) {
            throw new MalformedException("it claims " + count + " bases");
        }
        baseEntries.spend(count);
        List<Type.Base> bases = new ArrayList<>();
        for (long entry = fields + 8; bases.size() < count; entry += 2L * word) {
            long flags = image.memory().at(entry + word).word();
            bases.add(new Type.Base(
                    typeIn(entry), (flags & PUBLIC_BASE) != 0, (flags & VIRTUAL_BASE) != 0, flags >> Byte.SIZE));
        }
        return bases;
    }

    private Type typeIn(long field) {
        return declare(image.requirePointerAt(field));
    }
}
