package org.landfall.runtime;

import java.nio.file.Path;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The ways to link a fixture with each runtime. Those of one compiler share their object file. */
enum Build {
    GNU("g++", ""),
    GNU_STATIC("g++", "-static"),
    GNU_STATIC_PIE("g++", "-static-pie -Wl,--gc-sections"),
    GNU_STATIC_CXX_ONLY("g++", "-static-libstdc++"),
    LLVM("clang++-16 -stdlib=libc++", ""),
    LLVM_STATIC("clang++-16 -stdlib=libc++", "-static -fuse-ld=lld -L/usr/lib/llvm-16/lib -l:libunwind.a");

    private final String compiler;
    private final String linking;

    Build(String compiler, String linking) {
        this.compiler = compiler;
        this.linking = linking;
    }

    /** @param source a fixture, and any options for its compilation */
    Path of(String source, Path... moreObjects) {
        Path object = Scenarios.build(compiler + " -std=c++20 -O2 -fPIE -c " + source);
        String others = Stream.of(moreObjects).map(Path::toString).collect(Collectors.joining(" "));
        return Scenarios.build(String.join(" ", compiler, object.toString(), others, linking));
    }

    Build dynamicTwin() {
        return compiler.equals(GNU.compiler) ? GNU : LLVM;
    }
}
