package org.landfall.evaluation;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.landfall.testing.Tools;

/** Debian packages, downloaded from the configured archive and unpacked side by side. None is installed. */
record Archive(Path cache) {
    private static final Pattern BUILD_ID = Pattern.compile("Build ID: (\\p{XDigit}{2})(\\p{XDigit}+)");

    /** The root of the package's files. */
    Path unpacked(String name) throws IOException {
        Path root = cache.resolve(name);
        if (!Files.isDirectory(root)) {
            Path download = Files.createTempDirectory(Files.createDirectories(cache), "download");
            try {
                Tools.output("env", "-C", download, "apt-get", "download", "-qq", name);
                Tools.output("dpkg-deb", "-x", onlyFile(download), download.resolve("root"));
                Files.move(download.resolve("root"), root);
            } finally {
                Tools.output("rm", "-r", download);
            }
        }
        return root;
    }

    /** A file of a package, with symbolic links followed. */
    Path file(String name, String path) throws IOException {
        return unpacked(name).resolve(path).toRealPath();
    }

    /** The detached symbols of a package's file: by build id or, in older packages, by path. */
    Path symbols(String name, String path, String debugPackage) throws IOException {
        Path binary = file(name, path);
        Path debug = unpacked(debugPackage).resolve("usr/lib/debug");
        Matcher id = BUILD_ID.matcher(Tools.output("readelf", "-n", binary));
        Path byId = id.find() ? debug.resolve(Path.of(".build-id", id.group(1), id.group(2) + ".debug")) : debug;
        Path byPath = debug.resolve(path).resolveSibling(binary.getFileName());
        return Files.isRegularFile(byId) ? byId : byPath.toRealPath();
    }

    private static Path onlyFile(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            return files.findFirst().orElseThrow(() -> new IOException("apt-get downloaded nothing"));
        }
    }
}
