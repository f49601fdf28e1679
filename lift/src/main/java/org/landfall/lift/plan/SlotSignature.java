package org.landfall.lift.plan;

import java.util.Arrays;
import java.util.StringJoiner;
import org.landfall.lift.llvm.BasicBlock;
import org.landfall.lift.llvm.LlvmType;
import org.landfall.lift.llvm.LlvmValue;

/** The slots that are the parameters and the results of an LLVM function. */
public record SlotSignature(int[] parameters, int[] results) {
    public static final SlotSignature NATIVE = new SlotSignature(Slots.NATIVE_PARAMETERS, Slots.NATIVE_RESULTS);

    public boolean isNative() {
        return Arrays.equals(parameters, Slots.NATIVE_PARAMETERS);
    }

    public static LlvmValue parameter(int slot) {
        return LlvmValue.named(Slots.type(slot), "%r" + slot);
    }

    /** Always a structure, which may be empty. */
    public String returnType() {
        return isNative() ? "%results" : resultStructure();
    }

    public String resultStructure() {
        StringJoiner fields = new StringJoiner(", ", "{", "}");
        Arrays.stream(results).forEach(slot -> fields.add(Slots.type(slot).toString()));
        return fields.toString();
    }

    public String heading(String name) {
        StringJoiner list = new StringJoiner(", ", "(", ")");
        for (int slot : parameters) {
            list.add(Slots.type(slot) + " " + parameter(slot).base());
        }
        return returnType() + " @" + name + list;
    }

    /** What follows {@code call} or {@code invoke}. Only the slots in {@code passed} are given a value. */
    public String call(BasicBlock block, String callee, SlotValues slots, long passed) {
        StringJoiner list = new StringJoiner(", ", "(", ")");
        for (int slot : parameters) {
            LlvmType type = Slots.type(slot);
            list.add(block.typed(Slots.has(passed, slot) ? slots.get(slot) : LlvmValue.undefined(type), type));
        }
        return returnType() + " " + callee + list;
    }

    /** Puts the slots in {@code wanted} from the structure that a call returned into {@code slots}. */
    public void unpack(BasicBlock block, String returned, SlotValues slots, long wanted) {
        for (int field = 0; field < results.length; field++) {
            int slot = results[field];
            if (Slots.has(wanted, slot)) {
                String instruction = "extractvalue " + returnType() + " " + returned + ", " + field;
                slots.set(slot, block.compute(Slots.type(slot), instruction));
            }
        }
    }

    /** Ends {@code block} by returning the slots in {@code wanted}. */
    public void leave(BasicBlock block, SlotValues slots, long wanted) {
        String packed = "undef";
        for (int field = 0; field < results.length; field++) {
            int slot = results[field];
            if (Slots.has(wanted, slot) && !slots.get(slot).isUndefined()) {
                String value = block.typed(slots.get(slot), Slots.type(slot));
                packed = block.compute("insertvalue " + returnType() + " " + packed + ", " + value + ", " + field);
            }
        }
        block.end("ret " + returnType() + " " + packed);
    }
}
