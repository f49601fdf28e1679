package org.landfall.calls.sets;

/** A function or import of one of the modules. */
public record Target(int module, long address) implements Comparable<Target> {
    @Override
    public int compareTo(Target other) {
        return module != other.module ? Integer.compare(module, other.module) : Long.compare(address, other.address);
    }
}
