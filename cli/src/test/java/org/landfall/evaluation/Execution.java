package org.landfall.evaluation;

import java.io.BufferedReader;
import java.io.File;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.landfall.testing.Binaries;
import org.landfall.testing.SectionListing;
import org.landfall.testing.Tools;

/** What one run of a single-threaded x86-64 program executes in its own code, from QEMU's log of blocks. */
final class Execution {
    private static final Pattern CODE_SEGMENT = Pattern.compile("LOAD +\\w+ 0x(\\w+) \\w+ \\w+ \\w+ R.E");
    private static final Pattern INSTRUCTION = Pattern.compile("0x(\\p{XDigit}+): +(?:\\p{XDigit}{2} )+ +([a-z].*)");
    private static final Pattern INDIRECT = Pattern.compile("(jmp|call)[lq]? +\\*");

    record Branch(long site, long target) {}

    /** The starts of the blocks, at link-time addresses. */
    final Set<Long> blocks = new TreeSet<>();

    final Set<Branch> branches = new HashSet<>();

    /** For each block that ends in an indirect branch, the address of that branch, as loaded. */
    private final Map<Long, Long> sites = new HashMap<>();

    private final SectionListing sections;
    private final long linkedCode;
    private long shift;
    private long translating;
    private long lastSite;
    private int status;

    private Execution(Path binary) {
        sections = SectionListing.of(binary);
        Matcher segment = CODE_SEGMENT.matcher(Tools.output("readelf", "-lW", binary));
        linkedCode = segment.find() ? hex(segment.group(1)) : 0;
    }

    static Execution of(Path binary, List<String> arguments, String libraryPath) throws IOException {
        Execution execution = run(binary, arguments, libraryPath, "page,in_asm,exec,nochain");
        if (execution.status != 0) {
            throw new IOException(binary + " exited with " + execution.status);
        }
        return execution;
    }

    /** The blocks alone, of a program that may fork or abort. */
    static Set<Long> blocksOf(Path binary) throws IOException {
        return run(binary, List.of(), "", "page,in_asm").blocks;
    }

    private static Execution run(Path binary, List<String> arguments, String libraryPath, String logged)
            throws IOException {
        List<String> command = new ArrayList<>(List.of("qemu-x86_64", "-d", logged));
        command.addAll(List.of("-E", "LD_LIBRARY_PATH=" + libraryPath, binary.toString()));
        command.addAll(arguments);
        Process process = new ProcessBuilder(command)
                .directory(Binaries.newFolder().toFile())
                .redirectInput(new File("/dev/null"))
                .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                .start();
        Execution execution = new Execution(binary);
        try (BufferedReader log = process.errorReader(StandardCharsets.ISO_8859_1)) {
            log.lines().forEach(execution::read);
        }
        execution.status = process.onExit().join().exitValue();
        return execution;
    }

    private void read(String line) {
        if (line.startsWith("Trace ")) {
            int field = line.indexOf('/') + 1;
            enter(hex(line.substring(field, line.indexOf('/', field))));
        } else if (line.startsWith("start_code")) {
            shift = hex(line.substring(line.indexOf("0x") + 2).trim()) - linkedCode;
        } else if (line.startsWith("IN:")) {
            translating = 0;
        } else {
            translate(INSTRUCTION.matcher(line));
        }
    }

    private void translate(Matcher instruction) {
        if (!instruction.matches() || !sections.isOwnCode(hex(instruction.group(1)) - shift)) {
            return;
        }
        long address = hex(instruction.group(1));
        if (translating == 0) {
            translating = address;
            blocks.add(address - shift);
        }
        // In a long block QEMU's listing can lose step, so only the last instruction is believed to be a branch.
        sites.put(translating, INDIRECT.matcher(instruction.group(2)).find() ? address : 0);
    }

    private void enter(long block) {
        if (lastSite != 0 && blocks.contains(block - shift)) {
            branches.add(new Branch(lastSite - shift, block - shift));
        }
        lastSite = sites.getOrDefault(block, 0L);
    }

    private static long hex(String digits) {
        return Long.parseUnsignedLong(digits, 16);
    }
}
