package org.landfall.cli.scan;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.DigestOutputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import org.jspecify.annotations.Nullable;
import org.landfall.output.Words;

/** A path that gets a line of output: an ELF file, or one that could not be read. One thread uses it at a time. */
final class Candidate {
    /** As the user spelled it. */
    final Path path;

    /** The real path as a URI: the same for every spelling, and lossless for a name that is not Unicode. */
    final String uri;

    final long size;

    /** In milliseconds since 1970. */
    final long modified;

    @Nullable
    String problem;

    /** An earlier file with the same content. */
    @Nullable
    String duplicateOf;

    private @Nullable String sha256;

    Candidate(Path path, String uri, long size, long modified) {
        this.path = path;
        this.uri = uri;
        this.size = size;
        this.modified = modified;
    }

    /** Reads the file on the first call. If that fails, there is a {@link #problem} and no hash. */
    @Nullable
    String sha256() {
        if (sha256 == null && problem == null) {
            try (InputStream in = Files.newInputStream(path)) {
                MessageDigest digest = MessageDigest.getInstance("SHA-256");
                in.transferTo(new DigestOutputStream(OutputStream.nullOutputStream(), digest));
                sha256 = HexFormat.of().formatHex(digest.digest());
            } catch (IOException failure) {
                problem = Words.reason(failure);
            } catch (NoSuchAlgorithmException impossible) {
                throw new IllegalStateException("every Java platform has SHA-256", impossible);
            }
        }
        return sha256;
    }
}
