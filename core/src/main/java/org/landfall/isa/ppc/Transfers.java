package org.landfall.isa.ppc;

import org.landfall.ir.Op;
import org.landfall.ir.Ops;

/** Loads and stores of general and floating-point registers. */
record Transfers(Operands in) {
    private static final int FIRST_PRIMARY = 32;
    private static final int LOAD_MULTIPLE = 46;
    private static final int STORE_MULTIPLE = 47;
    private static final int LAST_PRIMARY = 55;

    /** The indexed form of a primary opcode P has the extended opcode 32 * (P - 32) + 23. */
    private static final int INDEXED = 23;

    void displaced(int primary) {
        int address = in.basePlus(in.signedImmediate());
        if (primary == LOAD_MULTIPLE || primary == STORE_MULTIPLE) {
            multiple(in.ops, address, primary == LOAD_MULTIPLE);
        } else {
            single(in.ops, primary, address);
        }
    }

    /** Returns false, having emitted nothing, for an extended opcode of another group. */
    boolean indexed(Ops ops, int code) {
        int primary = FIRST_PRIMARY + code / 32;
        if (code % 32 == INDEXED && primary <= LAST_PRIMARY && primary != LOAD_MULTIPLE && primary != STORE_MULTIPLE) {
            single(ops, primary, in.indexedAddress());
            return true;
        }
        switch (code) {
            case 20 -> load(ops, 32, in.indexedAddress()); // lwarx
            case 52 -> load(ops, 8, in.indexedAddress()); // lbarx
            case 116 -> load(ops, 16, in.indexedAddress()); // lharx
            case 150 -> storeConditional(ops, 4); // stwcx.
            case 694 -> storeConditional(ops, 1); // stbcx.
            case 726 -> storeConditional(ops, 2); // sthcx.
            case 534 -> ops.put(in.t(), reverse(ops, ops.load(32, in.indexedAddress()))); // lwbrx
            case 790 -> ops.put(in.t(), ops.resize(32, reverse(ops, ops.load(16, in.indexedAddress())))); // lhbrx
            case 662 -> ops.store(in.indexedAddress(), reverse(ops, source(ops, 32))); // stwbrx
            case 918 -> ops.store(in.indexedAddress(), reverse(ops, source(ops, 16))); // sthbrx
            default -> {
                return false;
            }
        }
        return true;
    }

    /** Each odd opcode is the update form of the one before it: it also writes the address to register A. */
    private void single(Ops ops, int primary, int address) {
        switch (primary & ~1) {
            case 32 -> load(ops, 32, address); // lwz
            case 34 -> load(ops, 8, address); // lbz
            case 40 -> load(ops, 16, address); // lhz
            case 42 -> ops.put(in.t(), ops.signExtend(Operands.BITS, ops.load(16, address))); // lha
            case 36 -> ops.store(address, source(ops, 32)); // stw
            case 38 -> ops.store(address, source(ops, 8)); // stb
            case 44 -> ops.store(address, source(ops, 16)); // sth
            case 52 -> ops.clobber(address, 4); // stfs
            case 54 -> ops.clobber(address, 8); // stfd
            default -> in.consumeBase(); // lfs, lfd
        }
        if (primary % 2 == 1) {
            ops.put(in.a(), address);
        }
    }

    private void load(Ops ops, int width, int address) {
        ops.put(in.t(), ops.resize(Operands.BITS, ops.load(width, address)));
    }

    private int source(Ops ops, int width) {
        return ops.resize(width, in.valueT());
    }

    private void multiple(Ops ops, int start, boolean loads) {
        for (int register = in.t(); register < Registers.LINK; register++) {
            int address = ops.withConstant(Op.ADD, start, 4L * (register - in.t()));
            if (loads) {
                ops.put(register, ops.load(Operands.BITS, address));
            } else {
                ops.store(address, in.get(register));
            }
        }
    }

    private void storeConditional(Ops ops, int bytes) {
        in.consume(in.t());
        ops.clobber(in.indexedAddress(), bytes);
        in.forgetField(0);
    }

    private static int reverse(Ops ops, int value) {
        int width = ops.width(value);
        int result = ops.constant(width, 0);
        for (int shift = 0; shift < width; shift += 8) {
            int part = ops.withConstant(Op.AND, ops.withConstant(Op.SHIFT_RIGHT, value, shift), 0xff);
            result = ops.binary(Op.OR, result, ops.withConstant(Op.SHIFT_LEFT, part, width - 8 - shift));
        }
        return result;
    }
}
