package org.landfall.dwarf;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.landfall.image.Image;
import org.landfall.image.ObjectFile;
import org.landfall.support.Lazy;
import org.landfall.support.MalformedException;
import org.landfall.support.Warnings;

/** The DWARF of one image, wherever it is kept. Nothing is read until something is asked for. */
public final class DebugInfo {
    /** What warnings call the DWARF data. */
    public static final String SUBJECT = "the debug information";

    private static final String ENTRIES = "debug_info";

    private final Warnings warnings;
    private final Lazy<List<Unit>> units;
    private final Lazy<SourceLines> lines;

    private DebugInfo(ObjectFile file, Image image, List<Path> roots) {
        warnings = image.warnings();
        units = new Lazy<>(() -> readUnits(file, image, roots));
        lines = new Lazy<>(() -> new SourceLines(units.get()));
    }

    /** The DWARF of the detached debug file, else of the image, else null. {@code roots} are debug-file folders. */
    public static @Nullable DebugInfo of(Image image, List<Path> roots) {
        ObjectFile detached = image.debugFile();
        ObjectFile file = detached != null && detached.hasDebugSection(ENTRIES) ? detached : image.file();
        return file.hasDebugSection(ENTRIES) ? new DebugInfo(file, image, roots) : null;
    }

    private static List<Unit> readUnits(ObjectFile file, Image image, List<Path> roots) {
        Sections sections = new Sections(file, false);
        Companions companions = new Companions(sections, image.file().path(), image.warnings());
        UnitFile supplement = companions.supplement(roots);
        List<Unit> units = new ArrayList<>();
        for (Unit unit : new UnitFile(sections, false, supplement).units()) {
            units.addAll(companions.expand(unit));
        }
        units.addAll(companions.packagedTypes());
        units.addAll(supplement == null ? List.of() : supplement.units());
        return units;
    }

    /** The source line of an instruction, then those of the inlined calls that lead to it. Empty if damaged. */
    public List<SourceFrame> framesAt(long address) {
        try {
            return lines.get().at(address);
        } catch (MalformedException problem) {
            warnings.damaged(SUBJECT, problem);
            return List.of();
        }
    }

    /**
     * Indexes every unit.
     *
     * @param wantedNames the symbols that {@link DeclarationIndex#named} will be asked about
     * @param runner runs independent jobs, in parallel if it can
     * @throws MalformedException if a unit is damaged
     */
    public DeclarationIndex declarations(Set<String> wantedNames, Consumer<List<Runnable>> runner) {
        runner.accept(
                units.get().stream().<Runnable>map(unit -> () -> outline(unit)).toList());
        return new DeclarationIndex(units.get(), wantedNames);
    }

    /** Ignores damage here. The sequential indexing reports it, so that the warning does not depend on threads. */
    private static boolean outline(Unit unit) {
        try {
            return unit.outline().hasTypes;
        } catch (MalformedException problem) {
            return false;
        }
    }
}
