package org.landfall.lift.image;

import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.landfall.format.elf.DynamicTable;
import org.landfall.image.Image;
import org.landfall.support.Hex;
import org.landfall.support.Range;

/** The arguments that make clang link a lifted module as the original was linked. */
public final class LinkArguments {
    public static final String IMAGE_SECTION = ".landfall.image";

    private static final long LARGE_PAGE = 1 << 21;

    private LinkArguments() {}

    /** Every string from the binary gets a fixed prefix, so that none can inject an option. */
    public static List<String> arguments(Image image, Range extent) {
        List<String> arguments = new ArrayList<>(List.of("-fPIC", "-nostartfiles", "-rdynamic"));
        if (image.positionIndependent()) {
            arguments.add("-pie");
        } else {
            // Any constant may be an address, so the image stays where it was and the new code goes above it.
            arguments.add("-no-pie");
            arguments.add("-Wl,--section-start=" + IMAGE_SECTION + "=" + Hex.of(extent.start()));
            arguments.add("-Wl,-Ttext-segment=" + Hex.of((extent.end() + LARGE_PAGE) & -LARGE_PAGE));
        }
        arguments.add("-Wl,--no-as-needed,--allow-shlib-undefined,-z,noexecstack");
        addSearchPath(arguments, image);
        for (String library : image.header().neededLibraries()) {
            if (library.contains("/")) {
                // Clang would compile a path that ends like a source file.
                arguments.addAll(List.of("-Xlinker", library.startsWith("/") ? library : "./" + library));
            } else {
                arguments.add("-l:" + library);
            }
        }
        return arguments;
    }

    private static void addSearchPath(List<String> arguments, Image image) {
        DynamicTable dynamic = DynamicTable.of(image);
        boolean inherited = !dynamic.has(DynamicTable.RUNPATH);
        List<String> paths = dynamic.strings(inherited ? DynamicTable.RPATH : DynamicTable.RUNPATH);
        if (paths.isEmpty()) {
            return;
        }
        arguments.add(inherited ? "-Wl,--disable-new-dtags" : "-Wl,--enable-new-dtags");
        String origin = folderOf(image.file().path());
        for (String folder : String.join(":", paths).split(":", -1)) {
            String expanded = folder.replace("${ORIGIN}", origin).replace("$ORIGIN", origin);
            if (!expanded.isEmpty()) {
                arguments.addAll(List.of("-L" + expanded, "-Xlinker", "-rpath=" + expanded));
            }
        }
    }

    private static String folderOf(Path file) {
        try {
            return String.valueOf(file.toRealPath().getParent());
        } catch (IOException gone) {
            return String.valueOf(file.toAbsolutePath().getParent());
        }
    }
}
