import org.jspecify.annotations.NullMarked;

/** Landfall's library. Only {@code org.landfall} is public; every other package may change. */
@NullMarked
module org.landfall {
    requires static transitive org.jspecify;
}
