package org.landfall.lift.llvm;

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
public final class LlvmText {
    private static final HexFormat HEX = HexFormat.of().withUpperCase();
    private static final Map<String, String> RESOURCES = new ConcurrentHashMap<>();

    private LlvmText() {}

    public static String quoted(byte[] bytes) {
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

    public static String quoted(String text) {
        return quoted(text.getBytes(StandardCharsets.UTF_8));
    }

    public static String arrayType(long length) {
        return "[" + length + " x i8]";
    }

    public static String constant(String name, byte[] bytes) {
        return name + " = private constant " + arrayType(bytes.length) + " c" + quoted(bytes);
    }

    /** A global that holds a C string. */
    public static String string(String name, String text) {
        return constant(name, (text + "\0").getBytes(StandardCharsets.UTF_8));
    }

    public static String moduleAssembly(String source) {
        return source.lines().map(line -> "module asm " + quoted(line) + "\n").collect(Collectors.joining());
    }

    public static String resource(String name) {
        return RESOURCES.computeIfAbsent(name, LlvmText::read);
    }

    /** A resource that is a template over the integer width, instantiated for {@code bits}. */
    public static String sized(String name, int bits) {
        return RESOURCES.computeIfAbsent(
                name + bits,
                key -> read(name)
                        .replace("{BITS}", Integer.toString(bits))
                        .replace("{TWICE}", Integer.toString(2 * bits)));
    }

    private static String read(String name) {
        try (InputStream in = Objects.requireNonNull(LlvmText.class.getResourceAsStream(name), name)) {
            return new String(in.readAllBytes(), StandardCharsets.UTF_8);
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }
}
