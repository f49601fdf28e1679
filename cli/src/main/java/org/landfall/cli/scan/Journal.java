package org.landfall.cli.scan;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.channels.Channels;
import java.nio.channels.OverlappingFileLockException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The output file of a scan, which is also its only record of what is done. It is locked while it is open. */
final class Journal implements Closeable {
    private static final String LINE_START = "{\"" + Line.VERSION_FIELD + "\":";
    private static final String ADVICE = "; remove that line, or name another output";

    /** What an earlier run wrote about a file. The hash is empty if it could not read the file. */
    record Earlier(String file, String uri, String size, String modified, String sha256, boolean duplicate) {
        boolean describes(Candidate candidate) {
            return size.equals(Long.toString(candidate.size)) && modified.equals(Long.toString(candidate.modified));
        }
    }

    private final JsonFactory factory = new JsonFactory();
    private final Path path;
    private final RandomAccessFile file;

    Journal(Path path) throws IOException {
        this.path = path;
        file = new RandomAccessFile(path.toFile(), "rw");
    }

    /** Reads the lines so far, and drops one that a kill cut short. Any other file is refused and left as it is. */
    List<Earlier> resume() throws IOException {
        lock();
        List<Earlier> lines = new ArrayList<>();
        // Closing any descriptor of the file would give up the lock.
        InputStream in = new BufferedInputStream(Channels.newInputStream(file.getChannel()));
        ByteArrayOutputStream line = new ByteArrayOutputStream();
        int number = 1;
        for (int next = in.read(); next >= 0; next = in.read()) {
            if (next == '\n') {
                add(lines, line.toByteArray(), number++);
                line.reset();
            } else if (line.size() == 0 && next != '{' && next != 0 && !Character.isWhitespace(next)) {
                throw foreign(number);
            } else {
                line.write(next);
            }
        }
        if (isCutShort(line.toByteArray(), number)) {
            file.setLength(file.length() - line.size());
        } else {
            add(lines, line.toByteArray(), number);
            file.write('\n');
        }
        return lines;
    }

    private void lock() throws IOException {
        boolean taken;
        try {
            taken = file.getChannel().tryLock() == null;
        } catch (OverlappingFileLockException inThisProcess) {
            taken = true;
        } catch (IOException noLocksOnThisFileSystem) {
            taken = false;
        }
        if (taken) {
            throw new ScanInputException(path, "another scan is writing to it; give each scan its own output");
        }
    }

    /** Whether {@code tail} is a partly written line. After a power cut, its last bytes may read as zeros. */
    private boolean isCutShort(byte[] tail, int number) {
        String text = new String(tail, StandardCharsets.ISO_8859_1).replace("\0", "");
        boolean ours = text.startsWith(LINE_START) || (LINE_START.startsWith(text) && (number > 1 || !text.isEmpty()));
        return tail.length == 0 || (ours && fields(tail).isEmpty());
    }

    private void add(List<Earlier> lines, byte[] line, int number) throws ScanInputException {
        if (new String(line, StandardCharsets.ISO_8859_1).isBlank()) {
            return;
        }
        Map<String, String> fields = fields(line);
        String version = fields.get(Line.VERSION_FIELD);
        String uri = fields.get("uri");
        if (version != null && !version.equals(Integer.toString(Line.VERSION))) {
            throw new ScanInputException(
                    path,
                    "line " + number + " has format version " + version + ", and this release writes version "
                            + Line.VERSION + "; use a later release, or name another output");
        } else if (version == null || uri == null) {
            throw foreign(number);
        }
        lines.add(new Earlier(
                fields.getOrDefault("file", uri),
                uri,
                fields.getOrDefault("size", ""),
                fields.getOrDefault("modified", ""),
                fields.getOrDefault("sha256", ""),
                fields.containsKey("duplicateOf")));
    }

    private ScanInputException foreign(int number) {
        return new ScanInputException(path, "cannot resume: line " + number + " is not a result of scan" + ADVICE);
    }

    /** The fields of a line that hold a plain value; none unless the line is one whole object. */
    private Map<String, String> fields(byte[] line) {
        Map<String, String> fields = new HashMap<>();
        try (JsonParser parser = factory.createParser(line)) {
            parser.nextToken();
            while (parser.nextToken() == JsonToken.FIELD_NAME) {
                String name = parser.currentName();
                if (parser.nextToken().isScalarValue()) {
                    fields.put(name, parser.getText());
                }
                parser.skipChildren();
            }
            return parser.nextToken() == null ? fields : Map.of();
        } catch (IOException malformed) {
            return Map.of();
        }
    }

    void append(byte[] line) throws IOException {
        file.write(line);
    }

    @Override
    public void close() throws IOException {
        file.close();
    }
}
