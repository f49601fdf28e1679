package org.landfall.dwarf;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The type of a function, of a method, or of what a function pointer points to. */
public final class Signature {
    public static final long NO_SLOT = Expressions.NONE;
    private static final int ASSEMBLY_LANGUAGE = 0x8001;

    private final Entry declaration;
    private final DataType result;
    private final List<DataType> parameters = new ArrayList<>();
    private final boolean variadic;
    private final boolean method;
    private volatile @Nullable String key;

    Signature(Entry function, DataTypes types) {
        declaration = function.declaration();
        // The definition has the result type where the declaration says "auto".
        result = types.typeOf(function);
        List<Entry> listed = parametersOf(declaration);
        // The declaration of a method that a type unit defines, like that of a C function, may list no parameters.
        List<Entry> formal = listed.isEmpty() ? parametersOf(function.holderOf(Attribute.SPECIFICATION)) : listed;
        formal.forEach(parameter -> parameters.add(types.typeOf(parameter)));
        variadic = declaration.children().stream().anyMatch(child -> child.tag() == Tag.UNSPECIFIED_PARAMETERS);
        method = !formal.isEmpty()
                && formal.get(0).holderOf(Attribute.ARTIFICIAL).flag(Attribute.ARTIFICIAL);
    }

    static List<Entry> parametersOf(Entry function) {
        List<Entry> found = new ArrayList<>();
        for (Entry child : function.children()) {
            for (Entry each : child.tag() == Tag.GNU_FORMAL_PARAMETER_PACK ? child.children() : List.of(child)) {
                if (each.tag() == Tag.FORMAL_PARAMETER) {
                    found.add(each);
                }
            }
        }
        return found;
    }

    /** Whether the types can be trusted. Assemblers and {@code -g1} describe every function as {@code void f()}. */
    static boolean isStated(Entry function) {
        Entry declared = function.declaration();
        if (declared.has(Attribute.TYPE) || !parametersOf(declared).isEmpty()) {
            return true;
        }
        return !declared.has(Attribute.DECLARATION)
                && declared.unit.root().number(Attribute.LANGUAGE, 0) != ASSEMBLY_LANGUAGE
                && declared.unit.outline().hasTypes;
    }

    public DataType result() {
        return result;
    }

    /** For a method, {@code this} is the first. */
    public List<DataType> parameters() {
        return parameters;
    }

    /** Whether there may be more arguments, as for {@code f(int, ...)} and C's {@code f()}. */
    public boolean isVariadic() {
        return variadic;
    }

    /** Whether the first parameter is {@code this}. */
    public boolean isMethod() {
        return method;
    }

    /** The unqualified name; empty for the type of a pointer. */
    public String name() {
        return declaration.name();
    }

    /** For a virtual method, its index in its own class's vtable, if the compiler states it; else {@link #NO_SLOT}. */
    public long slot() {
        return Expressions.constant(declaration, Attribute.VTABLE_ELEM_LOCATION);
    }

    /**
     * Equal for types that are structurally equal, in whatever units they are. It ignores qualifiers, signedness and
     * template arguments, and for a method also its class and result, which an overrider may change.
     */
    public String key() {
        if (key == null) {
            key = TypeKeys.of(this);
        }
        return key;
    }
}
