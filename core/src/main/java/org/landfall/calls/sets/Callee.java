package org.landfall.calls.sets;

/** A function or import of one of the modules. */
public record Callee(int module, long address) implements Comparable<Callee> {
    @Override
    public int compareTo(Callee other) {
        return module != other.module ? Integer.compare(module, other.module) : Long.compare(address, other.address);
    }
}
