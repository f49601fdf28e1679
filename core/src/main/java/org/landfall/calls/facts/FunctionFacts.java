package org.landfall.calls.facts;

import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.ir.Abi;

/**
 * What one function does with pointers, without regard to order, except that the stores are listed as they are met.
 *
 * @param sourceCount the bound of the {@linkplain Source#id ids} of its sources
 * @param results what it returns in each of the two result registers
 * @param arity how many argument registers it is seen to use
 */
public record FunctionFacts(
        FunctionCfg function,
        int sourceCount,
        List<Store> stores,
        List<CallFact> calls,
        List<Pointer> results,
        List<Comparison> comparisons,
        int arity) {
    public record Store(Pointer address, Pointer value) {
        @Override
        public boolean equals(@Nullable Object other) {
            return other instanceof Store that && address.equals(that.address) && value.equals(that.value);
        }

        @Override
        public int hashCode() {
            return address.hashCode() * 127 + value.hashCode();
        }
    }

    /** A loaded value is compared with an address, as when a compiler inlines the probable target of a virtual call. */
    public record Comparison(Source load, long address) {}

    /** A measure of the work that the facts cause. */
    public int weight() {
        return sourceCount + stores.size() + calls.size();
    }

    /**
     * The position of {@code this}, if the function is a method. It follows the address of room for the result, where
     * that is passed as an argument; the function then returns the address.
     */
    public int objectPosition(Abi abi) {
        boolean resultIsArgument = abi.arguments().contains(abi.result());
        return !resultIsArgument && results.get(0).isParameter(0) ? 1 : 0;
    }
}
