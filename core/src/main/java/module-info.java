import org.jspecify.annotations.NullMarked;

/** Landfall's library. Only {@code org.landfall} is public; every other package may change. */
@NullMarked
@SuppressWarnings({"requires-automatic", "module"})
module org.landfall {
    requires static transitive org.jspecify;
    requires aircompressor;
    requires org.tukaani.xz;
    requires com.github.icedland.iced.x86;
    requires it.unimi.dsi.fastutil.core;

    exports org.landfall;
    exports org.landfall.cfg.code to
            org.landfall.lift;
    exports org.landfall.cfg.machine to
            org.landfall.lift;
    exports org.landfall.cfg.model to
            org.landfall.lift;
    exports org.landfall.cfg.survey to
            org.landfall.lift;
    exports org.landfall.format.elf to
            org.landfall.lift;
    exports org.landfall.image to
            org.landfall.lift;
    exports org.landfall.internal to
            org.landfall.lift;
    exports org.landfall.ir to
            org.landfall.lift;
    exports org.landfall.isa.x86 to
            org.landfall.lift;
    exports org.landfall.support to
            org.landfall.lift;
    exports org.landfall.unwind to
            org.landfall.lift;
}
