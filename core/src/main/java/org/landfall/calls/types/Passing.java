package org.landfall.calls.types;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import org.landfall.dwarf.DataType;
import org.landfall.dwarf.Signature;
import org.landfall.dwarf.Subprogram;
import org.landfall.dwarf.Subprogram.Local;
import org.landfall.ir.Abi;

/**
 * What a callee takes in each argument word, registers first, and what it gives back.
 *
 * @param complete whether no later word is an argument
 * @param result {@link AbstractType#UNKNOWN} if it is not one word
 */
public record Passing(List<AbstractType> words, boolean complete, AbstractType result, boolean returnsNothing) {
    public static final Passing UNKNOWN = new Passing(List.of(), false, AbstractType.UNKNOWN, false);

    private static final int MAX_FLOAT_SIZE = 8;

    /** By the calling convention. ABIs differ on records, so what follows one is not known. */
    public static Passing of(Signature signature, Abi abi) {
        List<AbstractType> words = new ArrayList<>();
        DataType.Kind result = signature.result().kind();
        boolean complete =
                isWord(signature.result(), abi) || result == DataType.Kind.VOID || result == DataType.Kind.FLOAT;
        for (DataType parameter : signature.parameters()) {
            boolean isFloat = parameter.kind() == DataType.Kind.FLOAT && parameter.size() <= MAX_FLOAT_SIZE;
            complete &= isFloat || isWord(parameter, abi);
            if (complete && !isFloat) {
                words.add(Layouts.valueOf(parameter, ""));
            } else if (complete && abi.arguments().isEmpty()) {
                words.addAll(Collections.nCopies((int) parameter.size() / abi.wordSize(), AbstractType.DATA));
            }
        }
        return of(signature, words, complete, abi);
    }

    private static Passing of(Signature signature, List<AbstractType> words, boolean complete, Abi abi) {
        DataType result = signature.result();
        return new Passing(
                words,
                complete && !signature.isVariadic(),
                isWord(result, abi) ? Layouts.valueOf(result, "") : AbstractType.UNKNOWN,
                result.kind() == DataType.Kind.VOID || result.kind() == DataType.Kind.FLOAT);
    }

    /**
     * The same, with a holder of its own for each function pointer that the function at {@code entry} takes or gives.
     */
    Passing ownedBy(long entry) {
        List<AbstractType> owned = new ArrayList<>();
        words.forEach(word -> owned.add(owned(word, entry, owned.size())));
        return new Passing(owned, complete, owned(result, entry, -1), returnsNothing);
    }

    /**
     * The same for code in another file, which may put a function pointer in any place of its type, or take it from
     * any.
     */
    public Passing outOfSight() {
        List<AbstractType> strays =
                words.stream().map(word -> heldBy(word, Holder.STRAYS)).toList();
        return new Passing(strays, complete, heldBy(result, Holder.ANY), returnsNothing);
    }

    private static AbstractType heldBy(AbstractType value, String holder) {
        return value.isCode() ? AbstractType.callable(value.type(), holder) : value;
    }

    private static AbstractType owned(AbstractType value, long entry, int word) {
        return heldBy(value, Holder.ofFunction(entry, word));
    }

    private static boolean isWord(DataType type, Abi abi) {
        return type.kind() == DataType.Kind.POINTER
                || (type.kind() == DataType.Kind.INTEGER && type.size() <= abi.wordSize());
    }

    /** For a function that is only called directly, whose parameters an optimiser may have dropped or replaced. */
    static Passing asLocated(Subprogram function, long entry, Abi abi) {
        Signature signature = function.signature();
        List<Local> locations = function.parameters();
        long homed = locations.stream()
                .filter(local -> local.throughout()
                        && local.storage().inMemory()
                        && local.code().contains(entry))
                .count();
        if (homed == signature.parameters().size()) {
            return of(signature, abi);
        }
        List<AbstractType> words =
                new ArrayList<>(Collections.nCopies(abi.arguments().size(), AbstractType.UNKNOWN));
        int located = 0;
        for (Local local : locations) {
            int index =
                    abi.arguments().indexOf(abi.dwarfRegister(local.storage().base()));
            boolean inRegister = !local.storage().inMemory() && local.storage().offset() == 0 && index >= 0;
            if (inRegister && local.code().start() == entry && isWord(local.type(), abi)) {
                located += words.set(index, Layouts.valueOf(local.type(), "")).equals(AbstractType.UNKNOWN) ? 1 : 0;
            }
        }
        boolean complete = located == signature.parameters().size();
        while (complete && !words.isEmpty() && words.get(words.size() - 1).equals(AbstractType.UNKNOWN)) {
            words.remove(words.size() - 1);
        }
        return of(signature, words, complete, abi);
    }
}
