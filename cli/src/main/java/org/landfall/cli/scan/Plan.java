package org.landfall.cli.scan;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.landfall.cli.scan.Journal.Earlier;

/**
 * What is left to do.
 *
 * @param remaining the files without a line, with their duplicates marked
 * @param done how many have a line from an earlier run
 * @param changed how many of those differ from what their line describes
 */
record Plan(List<Candidate> remaining, int done, int changed) {
    static Plan of(List<Candidate> found, List<Earlier> earlier) {
        Map<String, Earlier> byUri = new HashMap<>();
        earlier.forEach(line -> byUri.put(line.uri(), line));
        List<Candidate> remaining = new ArrayList<>();
        int changed = 0;
        for (Candidate file : found) {
            Earlier line = byUri.get(file.uri);
            if (line == null) {
                remaining.add(file);
            } else if (!line.describes(file)) {
                changed++;
            }
        }
        markDuplicates(remaining, earlier);
        return new Plan(remaining, found.size() - remaining.size(), changed);
    }

    /** Runs before the threads start, so that the first copy is always the original. A unique size needs no hash. */
    private static void markDuplicates(List<Candidate> files, List<Earlier> earlier) {
        Map<String, Integer> sizes = new HashMap<>();
        Map<String, String> originals = new HashMap<>();
        for (Earlier line : earlier) {
            sizes.merge(line.size(), 1, Integer::sum);
            // The original's line may have been deleted, to try that file again.
            if (!line.duplicate()) {
                originals.putIfAbsent(line.sha256(), line.file());
            }
        }
        files.forEach(file -> sizes.merge(Long.toString(file.size), 1, Integer::sum));
        for (Candidate file : files) {
            String sha256 = sizes.getOrDefault(Long.toString(file.size), 0) > 1 ? file.sha256() : null;
            if (sha256 != null) {
                file.duplicateOf = originals.putIfAbsent(sha256, file.path.toString());
            }
        }
    }
}
