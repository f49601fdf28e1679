package org.landfall.testing;

import java.util.List;

/** The other architectures, with Debian's cross compilers and QEMU's emulators for them. */
public enum CrossTarget {
    X86_32("i686-linux-gnu", "qemu-i386", "Intel 80386"),
    POWERPC("powerpc-linux-gnu", "qemu-ppc", "PowerPC"),
    AARCH64("aarch64-linux-gnu", "qemu-aarch64", "AArch64");

    private final String triplet;
    private final String qemu;

    /** As {@code readelf} names it. */
    final String machine;

    CrossTarget(String triplet, String qemu, String machine) {
        this.machine = machine;
        this.triplet = triplet;
        this.qemu = qemu;
    }

    /** Such as {@code powerpc-linux-gnu-gcc} for {@code gcc}; options may follow the name. */
    public String tool(String name) {
        return triplet + "-" + name;
    }

    /** The words that run a program. The libraries are named, or the loader's cache could pick the host's. */
    public List<String> emulator() {
        return List.of(qemu, "-L", "/usr/" + triplet, "-E", "LD_LIBRARY_PATH=/usr/" + triplet + "/lib");
    }
}
