import org.jspecify.annotations.NullMarked;

/** Lifts analysed programs to LLVM IR, and rebuilds them. */
@NullMarked
@SuppressWarnings("requires-automatic")
module org.landfall.lift {
    requires transitive org.landfall;
    requires it.unimi.dsi.fastutil.core;

    exports org.landfall.lift;
}
