package org.landfall.calls.holders;

import java.util.BitSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.landfall.calls.types.Holder;
import org.landfall.calls.types.TypedProgram;
import org.landfall.dwarf.DataType;
import org.landfall.dwarf.Signature;

/**
 * The functions whose address was kept without a function type, as in a {@code void *}. Such a function is taken to be
 * called with parameters and a result of its own kinds, whatever the pointers among them point to. If no call in the
 * file has that shape, or the function was kept in a pointer of a general type, any call with enough arguments may
 * reach it.
 */
public final class LooseFunctions {
    private final TypedProgram typed;
    private final BitSet loose;
    private final BitSet general;
    private final Set<String> calledShapes;

    public LooseFunctions(TypedProgram typed, HolderContents contents, Set<String> calledShapes) {
        this.typed = typed;
        this.loose = contents.loose;
        this.general = contents.general;
        this.calledShapes = calledShapes;
    }

    /** Whether pointers of this type are commonly used to hold functions of any other. */
    public static boolean isGeneral(Signature signature) {
        return signature.parameters().isEmpty()
                && (signature.isVariadic() || signature.result().kind() == DataType.Kind.VOID);
    }

    public long[] all() {
        return functions(loose.stream());
    }

    /** Sorted: those that a call of this shape may reach. */
    public long[] withShape(String shape) {
        return withShape(loose, shape);
    }

    /** The same rule for other functions, which are cast back to a type of this shape. */
    public long[] withShape(BitSet positions, String shape) {
        return functions(positions.stream().filter(index -> fits(index, shape)));
    }

    /** Sorted: all that a pointer can hold and that have this shape, or no known one. */
    public long[] anyWithShape(String shape) {
        return functions(IntStream.range(0, typed.pointed.length).filter(index -> hasShape(index, shape)));
    }

    private boolean hasShape(int index, String shape) {
        List<Signature> signatures = typed.signaturesOf(typed.pointed[index]);
        return signatures.isEmpty()
                || signatures.stream().anyMatch(each -> Holder.shapeOf(each).equals(shape));
    }

    private long[] functions(IntStream positions) {
        return positions.mapToLong(index -> typed.pointed[index]).toArray();
    }

    private boolean fits(int index, String shape) {
        List<Signature> signatures = typed.signaturesOf(typed.pointed[index]);
        for (Signature signature : signatures) {
            String own = Holder.shapeOf(signature);
            boolean anyShape = general.get(index) || signature.isVariadic() || !calledShapes.contains(own);
            if (anyShape ? own.length() <= shape.length() : own.equals(shape)) {
                return true;
            }
        }
        return signatures.isEmpty();
    }
}
