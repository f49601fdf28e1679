package org.landfall.cli.scan;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.IntConsumer;
import java.util.function.Predicate;
import org.landfall.output.Words;

/**
 * Finds the ELF files under some roots, each once, in name order within a folder. A symbolic link is followed only if
 * it is a root: in an unpacked image, a link to {@code /lib} means the image's folder but leads to the host's.
 */
final class Walk {
    private static final byte[] MAGIC = {0x7f, 'E', 'L', 'F'};

    private record Entry(Path path, Path real) {}

    private final Predicate<Path> excluded;
    private final IntConsumer progress;
    private final List<Candidate> found = new ArrayList<>();
    private final Set<String> foundUris = new HashSet<>();
    private final Set<Object> folders = new HashSet<>();
    private final Deque<Entry> pending = new ArrayDeque<>();

    private Walk(Predicate<Path> excluded, IntConsumer progress) {
        this.excluded = excluded;
        this.progress = progress;
    }

    /** Opens no file whose real path is {@code excluded}, and tells {@code progress} how many it has found. */
    static List<Candidate> of(List<Path> roots, Predicate<Path> excluded, IntConsumer progress) {
        Walk walk = new Walk(excluded, progress);
        roots.forEach(walk::descend);
        return walk.found;
    }

    private void descend(Path root) {
        try {
            pending.push(new Entry(root, root.toRealPath()));
        } catch (IOException problem) {
            addUnreadable(new Entry(root, root.toAbsolutePath()), problem);
        }
        while (!pending.isEmpty()) {
            Entry entry = pending.pop();
            try {
                visit(entry);
            } catch (IOException problem) {
                addUnreadable(entry, problem);
            } catch (DirectoryIteratorException problem) {
                addUnreadable(entry, Objects.requireNonNull(problem.getCause()));
            }
        }
    }

    private void visit(Entry entry) throws IOException {
        BasicFileAttributes attributes =
                Files.readAttributes(entry.real(), BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
        if (attributes.isDirectory()) {
            // A bind mount can put a folder inside itself without any link.
            if (folders.add(Objects.requireNonNullElse(attributes.fileKey(), entry.real()))) {
                enter(entry);
            }
        } else if (attributes.isRegularFile() && attributes.size() >= MAGIC.length && isElf(entry.real())) {
            add(candidate(
                    entry, attributes.size(), attributes.lastModifiedTime().toMillis()));
        }
    }

    private void enter(Entry folder) throws IOException {
        List<Path> names = new ArrayList<>();
        try (DirectoryStream<Path> children = Files.newDirectoryStream(folder.real())) {
            children.forEach(child -> names.add(child.getFileName()));
        }
        names.sort(Comparator.reverseOrder());
        for (Path name : names) {
            pending.push(new Entry(folder.path().resolve(name), folder.real().resolve(name)));
        }
    }

    private boolean isElf(Path file) throws IOException {
        if (excluded.test(file)) {
            return false;
        }
        try (InputStream in = Files.newInputStream(file)) {
            return Arrays.equals(in.readNBytes(MAGIC.length), MAGIC);
        }
    }

    private void addUnreadable(Entry entry, IOException problem) {
        Candidate candidate = candidate(entry, 0, 0);
        candidate.problem = Words.reason(problem);
        add(candidate);
    }

    private static Candidate candidate(Entry entry, long size, long modified) {
        return new Candidate(entry.path(), entry.real().toUri().toString(), size, modified);
    }

    private void add(Candidate candidate) {
        if (foundUris.add(candidate.uri)) {
            found.add(candidate);
            progress.accept(found.size());
        }
    }
}
