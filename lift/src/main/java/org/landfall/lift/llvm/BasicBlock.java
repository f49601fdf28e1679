package org.landfall.lift.llvm;

import java.util.HashMap;
import java.util.Map;

/** One LLVM block as text. Instructions can be added even after its terminator is set, as the operands of phis need. */
public final class BasicBlock {
    private final Body owner;
    private final String label;
    private final StringBuilder phis = new StringBuilder();
    private final StringBuilder instructions = new StringBuilder();
    private final Map<String, String> computed = new HashMap<>();
    private String terminator = "unreachable";

    BasicBlock(Body owner, String label) {
        this.owner = owner;
        this.label = label;
    }

    /** The block as an operand of a terminator. */
    public String label() {
        return "label %" + label;
    }

    /** The entry of a phi for {@code value} coming from this block. */
    public String incoming(LlvmValue value, LlvmType type) {
        return "[" + text(value, type) + ", %" + label + "]";
    }

    public void addPhi(LlvmValue result, String incoming) {
        phis.append("  " + result.base() + " = phi " + result.type() + " " + incoming + "\n");
    }

    public void add(String instruction) {
        instructions.append("  ").append(instruction).append('\n');
    }

    /** Adds an instruction, and returns the name of its result. */
    public String define(String instruction) {
        String name = owner.newName();
        add(name + " = " + instruction);
        return name;
    }

    public LlvmValue define(LlvmType type, String instruction) {
        return LlvmValue.named(type, define(instruction));
    }

    /** As {@link #define}, for a pure instruction: an equal one earlier in the block is reused. */
    public String compute(String instruction) {
        return computed.computeIfAbsent(instruction, this::define);
    }

    public LlvmValue compute(LlvmType type, String instruction) {
        return LlvmValue.named(type, compute(instruction));
    }

    public void end(String instruction) {
        terminator = instruction;
    }

    /** The text of {@code value} as an operand of {@code type}, which has the same number of bits. */
    public String text(LlvmValue value, LlvmType type) {
        if (value.isUndefined()) {
            return value.base();
        } else if (value.is(0) && !type.isSmallInteger()) {
            return "zeroinitializer";
        }
        String own = ownText(value);
        return value.type().equals(type) ? own : compute("bitcast " + value.type() + " " + own + " to " + type);
    }

    private String ownText(LlvmValue value) {
        if (value.isConstant()) {
            return Long.toString(value.type().bits() == 1 ? value.unsigned() : value.offset());
        } else if (value.isInImage()) {
            return "ptrtoint (ptr " + LlvmValue.imagePointer(value.offset()) + " to i64)";
        }
        return value.offset() == 0
                ? value.base()
                : compute("add " + value.type() + " " + value.base() + ", " + value.offset());
    }

    /** The operand with its type before it. */
    public String typed(LlvmValue value, LlvmType type) {
        return type + " " + text(value, type);
    }

    public String word(LlvmValue value) {
        return typed(value, LlvmType.WORD);
    }

    public String pointer(LlvmValue address) {
        return "ptr "
                + (address.isInImage()
                        ? LlvmValue.imagePointer(address.offset())
                        : compute("inttoptr " + word(address) + " to ptr"));
    }

    void appendTo(StringBuilder out) {
        out.append(label).append(":\n").append(phis).append(instructions);
        out.append("  ").append(terminator).append('\n');
    }
}
