package org.landfall;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import org.landfall.image.ObjectFile;

/** What another tool needs to tell that a result is for its file, and to translate the addresses. */
final class FileIdentity {
    private FileIdentity() {}

    static String sha256(ObjectFile file) {
        try {
            MessageDigest digest = MessageDigest.getInstance("SHA-256");
            digest.update(file.bytes().duplicate().rewind());
            return HexFormat.of().formatHex(digest.digest());
        } catch (NoSuchAlgorithmException impossible) {
            throw new IllegalStateException("every Java platform has SHA-256", impossible);
        }
    }
}
