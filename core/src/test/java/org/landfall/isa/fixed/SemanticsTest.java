package org.landfall.isa.fixed;

import static org.assertj.core.api.Assertions.assertThat;
import static org.landfall.isa.fixed.Words.field;
import static org.landfall.isa.fixed.Words.low;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.landfall.ir.Abi;
import org.landfall.ir.Decoded;
import org.landfall.ir.Decoder;
import org.landfall.ir.FlowKind;
import org.landfall.ir.Ops;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;

/**
 * Runs instructions in QEMU on random states, and requires every bit that the IR claims to know. The words are a sample
 * of each mnemonic in libc, mutations of those, and random ones.
 */
@Tag("system")
class SemanticsTest {
    private static final long SEED = Long.getLong("seed", 1);
    private static final long SLOTS = 0x20000000;
    private static final int SLOT_SIZE = 16;
    private static final int STATE_SIZE = 36 * 8 + Step.WINDOW_SIZE;
    private static final int SAMPLES = 40;
    private static final int RANDOM_WORDS = 12_000;
    private static final long[] EDGES = {
        0, 1, -1, 31, 32, 63, 0x7fffffff, 0x80000000L, 0xffffffffL, Long.MAX_VALUE, Long.MIN_VALUE
    };

    /** mfocrf and mtocrf with several fields; cntp with a high predicate, and ldp of one register twice. */
    private static final Map<Architecture, List<Integer>> RARE_WORDS = Map.of(
            Architecture.POWERPC, List.of(0x7cf85026, 0x7c9ff120),
            Architecture.AARCH64, List.of(0x2520a400, 0xa9480761));

    private record Case(long address, int word, String text, long[] registers, byte[] memory, Step expected) {}

    private final Random random = new Random(SEED);

    @Test
    void powerPcAgreesWithQemu() throws IOException {
        compare(Architecture.POWERPC);
    }

    @Test
    void aarch64AgreesWithQemu() throws IOException {
        compare(Architecture.AARCH64);
    }

    private void compare(Architecture architecture) throws IOException {
        List<Integer> words = words(architecture);
        Path binary = build(architecture, words);
        Decoder decoder = architecture.decoder(binary);
        List<Case> cases = new ArrayList<>();
        for (int index = 0; index < words.size(); index++) {
            addCase(architecture, decoder, SLOTS + (long) SLOT_SIZE * index, words.get(index), cases);
        }
        ByteBuffer results = run(architecture, binary, cases);
        Map<String, String> differences = new TreeMap<>();
        int completed = 0;
        for (Case sample : cases) {
            ByteBuffer actual = results.slice().order(architecture.order);
            results.position(results.position() + STATE_SIZE);
            boolean faulted = actual.getLong(0) == sample.address;
            if (!faulted) {
                completed++;
                String difference = difference(architecture, sample.expected, actual);
                if (!difference.isEmpty()) {
                    differences.put(
                            sample.text.substring(0, Math.min(9, sample.text.length())),
                            "%08x %s: %s".formatted(sample.word, sample.text, difference));
                }
            }
        }
        System.out.println(architecture + ": " + completed + " steps compared with QEMU");
        assertThat(completed).isGreaterThan(10_000);
        assertThat(String.join("\n", differences.values())).isEmpty();
    }

    private List<Integer> words(Architecture architecture) {
        Map<String, List<Integer>> byMnemonic = new TreeMap<>();
        for (Architecture.Line line : architecture.listing(architecture.library("libc.so.6"))) {
            byMnemonic
                    .computeIfAbsent(line.mnemonic(), key -> new ArrayList<>())
                    .add(line.word());
        }
        List<Integer> words = new ArrayList<>(RARE_WORDS.get(architecture));
        for (List<Integer> found : byMnemonic.values()) {
            for (int sample = 0; sample < SAMPLES; sample++) {
                int word = towardsSlotEnd(architecture, found.get(random.nextInt(found.size())));
                words.add(word);
                words.add(word ^ (1 << random.nextInt(32)) ^ (1 << random.nextInt(32)));
            }
        }
        random.ints(RANDOM_WORDS).forEach(word -> words.add(towardsSlotEnd(architecture, word)));
        return words;
    }

    /** Points a direct branch two words ahead. */
    private static int towardsSlotEnd(Architecture architecture, int word) {
        if (architecture == Architecture.POWERPC) {
            int displacement = word >>> 26 == 16 ? 0xfffe : word >>> 26 == 18 ? 0x3fffffe : 0;
            return (word & ~displacement) | (8 & displacement);
        } else if (field(word, 30, 26) == 0b00101) {
            return (word & 0xfc000000) | 2;
        } else if (field(word, 30, 25) == 0b011011) {
            return (word & ~0x7ffe0) | 2 << 5;
        }
        return field(word, 30, 25) == 0b011010 || word >>> 24 == 0x54 ? (word & ~0xffffe0) | 2 << 5 : word;
    }

    private static Path build(Architecture architecture, List<Integer> words) {
        StringBuilder slots = new StringBuilder(".section .note.GNU-stack,\"\"\n.section .slots,\"ax\"\n");
        words.forEach(word -> slots.append(".long ").append(word).append(",0,0,0\n"));
        String options = " -O1 -static -Wall -Wextra -Werror -fno-stack-protector -Wl,--section-start=.slots=0x"
                + Long.toHexString(SLOTS);
        return Binaries.fixture(
                "isa/step.c",
                architecture.triple + "-gcc" + options + " " + Binaries.write("slots.s", slots.toString()));
    }

    /** Looks for a state in which the instruction stays within its slot and, if it can, within the memory window. */
    private void addCase(Architecture architecture, Decoder decoder, long address, int word, List<Case> cases) {
        Decoded instruction = decoder.decode(address);
        if (Set.of(FlowKind.INVALID, FlowKind.SYSTEM_CALL, FlowKind.BREAKPOINT).contains(instruction.flow)) {
            return;
        }
        Ops ops = new Ops();
        decoder.lower(ops);
        byte[] memory = new byte[Step.WINDOW_SIZE];
        random.nextBytes(memory);
        boolean throughRegister = instruction.flow.isIndirect() || instruction.flow == FlowKind.RETURN;
        long middle = Step.WINDOW + Step.WINDOW_SIZE / 4;
        long pointer = throughRegister ? address + 8 : middle;
        for (int attempt = 0; attempt < 12; attempt++) {
            long[] registers = registers(architecture.instructionSet.abi(), pointer, attempt == 0 ? 4 : 2);
            Step step = new Step(instruction, ops, registers, memory, architecture.order);
            boolean contained = instruction.flow == FlowKind.NEXT || !leaves(instruction, step);
            if (contained && (step.stray == null || attempt == 11)) {
                cases.add(new Case(address, word, decoder.format(), registers, memory, step));
                return;
            } else if (step.stray != null && Math.abs(step.stray - middle) < 1 << 17) {
                pointer -= step.stray - middle;
            }
        }
    }

    private static boolean leaves(Decoded instruction, Step step) {
        if (instruction.flow == FlowKind.TRAP) {
            return false;
        }
        long next = step.next == null ? instruction.target : step.next;
        return next != instruction.address + 4 && next != instruction.address + 8;
    }

    /** @param kinds 2 for pointers and small numbers alone */
    private long[] registers(Abi abi, long pointer, int kinds) {
        long[] registers = new long[Long.SIZE];
        for (int register = 0; register < abi.registerCount(); register++) {
            long value =
                    switch (random.nextInt(kinds)) {
                        case 0 -> pointer;
                        case 1 -> random.nextInt(9);
                        case 2 -> EDGES[random.nextInt(EDGES.length)];
                        default -> random.nextLong();
                    };
            registers[register] =
                    (abi.flags() & Abi.bit(register)) != 0 ? random.nextInt(2) : value & low(abi.wordBits());
        }
        return registers;
    }

    private static ByteBuffer run(Architecture architecture, Path binary, List<Case> cases) throws IOException {
        ByteBuffer states = ByteBuffer.allocate(cases.size() * STATE_SIZE).order(architecture.order);
        for (Case sample : cases) {
            states.putLong(sample.address);
            Arrays.stream(sample.registers, 0, 34).forEach(states::putLong);
            states.putLong(packFlags(architecture, sample.registers)).put(sample.memory);
        }
        Path input = Binaries.newFolder().resolve("states");
        Path output = input.resolveSibling("results");
        states.rewind();
        while (states.hasRemaining()) {
            Files.write(input, Arrays.copyOfRange(states.array(), states.position(), states.capacity()));
            Tools.Result result = Tools.run(Map.of(), architecture.emulator(), binary, input, output);
            states.put(Files.readAllBytes(output));
            if (states.hasRemaining()) {
                // QEMU aborts on some instructions that its processor lacks. The unchanged state reads as a fault.
                assertThat(result.err()).contains("Unknown exception");
                states.position(states.position() + STATE_SIZE);
            }
        }
        return states.rewind();
    }

    /** NZCV, or the carry above the condition register. */
    private static long packFlags(Architecture architecture, long[] registers) {
        if (architecture == Architecture.AARCH64) {
            return registers[32] << 3 | registers[33] << 2 | (registers[34] ^ 1) << 1 | (registers[32] ^ registers[35]);
        }
        long flags = registers[34] << 32;
        for (int bit = 0; bit < 24; bit++) {
            flags |= registers[35 + bit] << (31 - bit - bit / 3);
        }
        return flags;
    }

    private static long actualRegister(Architecture architecture, ByteBuffer actual, int register) {
        long flags = actual.getLong(35 * 8);
        if ((architecture.instructionSet.abi().flags() & Abi.bit(register)) == 0) {
            return actual.getLong(8 + 8 * register);
        } else if (architecture == Architecture.AARCH64) {
            return new long[] {flags >> 3, flags >> 2, ~flags >> 1, flags ^ flags >> 3}[register - 32] & 1;
        }
        int bit = register - 35;
        return flags >> (bit < 0 ? 32 : 31 - bit - bit / 3) & 1;
    }

    private static String difference(Architecture architecture, Step expected, ByteBuffer actual) {
        if (expected.next != null && expected.next != actual.getLong(0)) {
            return "goes to %x, not %x".formatted(actual.getLong(0), expected.next);
        }
        for (int register = 0; register < architecture.instructionSet.abi().registerCount(); register++) {
            long value = actualRegister(architecture, actual, register);
            if (((value ^ expected.registers[register]) & ~expected.unknownBits[register]) != 0) {
                return "register %d is %x, not %x".formatted(register, value, expected.registers[register]);
            }
        }
        for (int at = 0; at < Step.WINDOW_SIZE; at++) {
            if (!expected.unknownBytes.get(at) && actual.get(36 * 8 + at) != expected.memory[at]) {
                return "byte " + at + " differs";
            }
        }
        return "";
    }
}
