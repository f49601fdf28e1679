package org.landfall.lift;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/** Text for an LLVM module: escaped strings, and the parts of the runtime that are kept as resources. */
final class Literals {
    private static final HexFormat HEX = HexFormat.of().withUpperCase();
    private static final Map<String, String> RESOURCES = new ConcurrentHashMap<>();

    private Literals() {}

    static String quoted(byte[] bytes) {
        StringBuilder out = new StringBuilder(bytes.length + 2).append('"');
        for (byte each : bytes) {
            if (each >= ' ' && each <= '~' && each != '"' && each != '\\') {
                out.append((char) each);
            } else {
                out.append('\\').append(HEX.toHighHexDigit(each)).append(HEX.toLowHexDigit(each));
            }
        }
        return out.append('"').toString();
    }

    static String quoted(String text) {
        return quoted(text.getBytes(StandardCharsets.UTF_8));
    }

    static String arrayType(long length) {
        return "[" + length + " x i8]";
    }

    static String constant(String name, byte[] bytes) {
        return name + " = private constant " + arrayType(bytes.length) + " c" + quoted(bytes);
    }

    /** A global that holds a C string. */
    static String string(String name, String text) {
        return constant(name, (text + "\0").getBytes(StandardCharsets.UTF_8));
    }

    static String moduleAssembly(String source) {
        return source.lines().map(line -> "module asm " + quoted(line) + "\n").collect(Collectors.joining());
    }

    static String resource(String name) {
        return RESOURCES.computeIfAbsent(name, Literals::read);
    }

    /** A resource that is written for integers of any width. */
    static String sized(String name, int bits) {
        return RESOURCES.computeIfAbsent(
                name + bits,
                key -> read(name)
                        .replace("{BITS}", Integer.toString(bits))
                        .replace("{TWICE}", Integer.toString(2 * bits)));
    }

    private static String read(String name) {
        try (InputStream in = Objects.requireNonNull(Literals.class.getResourceAsStream(name), name)) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
