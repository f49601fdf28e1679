package org.landfall.calls;

import java.util.ArrayList;
import java.util.List;
import org.landfall.calls.Fact.Kind;
import org.landfall.cfg.Toolbox;
import org.landfall.ir.Op;

/** What the operations of the IR do to facts. A function pointer stays in whatever is computed from it. */
final class Arithmetic {
    private static final int MAX_SHIFT = 30;
    private static final int MAX_PAIRS = 64;

    private final TypedProgram typed;
    private final PointerFlows flows;
    private final Toolbox tools;

    Arithmetic(TypedProgram typed, PointerFlows flows, Toolbox tools) {
        this.typed = typed;
        this.flows = flows;
        this.tools = tools;
    }

    /** In a file at a fixed address, any number may be an address. */
    Fact number(long value) {
        long word = typed.abi.wordSize() == Long.BYTES ? value : value & 0xffffffffL;
        if (!typed.image.positionIndependent() && typed.image.memory().maps(word)) {
            return address(word);
        }
        return Fact.of(Kind.NUMBER, typed.abi.wordSize() == Long.BYTES ? value : (int) value);
    }

    Fact address(long address) {
        boolean maybeCode = typed.image.isCode(address) || typed.image.imports().contains(address);
        long function = maybeCode ? typed.taken.pointedAt(address, tools) : 0;
        if (function == 0) {
            return Fact.of(Kind.ADDRESS, address);
        }
        flows.formed.add(function);
        return Fact.of(Kind.FUNCTION, function);
    }

    Facts binary(Op op, Facts left, Facts right) {
        if (left.isVague() && right.isVague()) {
            return Facts.DATA;
        } else if (left.list().size() * right.list().size() > MAX_PAIRS) {
            left.list().forEach(flows::lose);
            right.list().forEach(flows::lose);
            return Facts.UNKNOWN;
        }
        List<Fact> results = new ArrayList<>(2);
        for (Fact first : left.list()) {
            for (Fact second : right.list()) {
                Fact result = binary(op, first, second);
                results.add(result);
                if (result.isVague() && (first.isCode() || second.isCode())) {
                    results.add(first.isCode() ? first : second);
                }
            }
        }
        return Facts.of(results);
    }

    private Fact binary(Op op, Fact left, Fact right) {
        boolean byConstant = right.kind() == Kind.NUMBER && right.stride() == 0;
        long constant = right.offset();
        if (op == Op.ADD && right.isMemberPointer()) {
            return displaced(right, left);
        } else if ((op == Op.ADD || op == Op.SUBTRACT) && left.isMemberPointer()) {
            return displaced(left, right);
        }
        return switch (op) {
            case ADD -> isBase(right) && !isBase(left) ? add(right, left) : add(left, right);
            case SUBTRACT ->
                right.kind() == Kind.NUMBER
                        ? add(left, new Fact(Kind.NUMBER, null, "", -constant, right.stride()))
                        : Fact.DATA;
            case MULTIPLY -> byConstant ? scale(left, constant) : Fact.DATA;
            case SHIFT_LEFT ->
                byConstant && constant >= 0 && constant < MAX_SHIFT ? scale(left, 1L << constant) : Fact.DATA;
            case AND, OR, XOR -> byConstant ? logic(op, left, constant) : Fact.DATA;
            default -> Fact.DATA;
        };
    }

    /** A pointer to a virtual member is an offset in a vtable, which is added to the vtable's address. */
    private static Fact displaced(Fact member, Fact other) {
        return other.kind() == Kind.NUMBER ? member : member.asCell();
    }

    private static boolean isBase(Fact fact) {
        return fact.isPointer() || fact.isCode();
    }

    private Fact add(Fact base, Fact distance) {
        if (distance.isNull()) {
            return base;
        } else if (distance.kind() == Kind.BASE_OFFSET && base.kind() == Kind.VIEW) {
            // Only at a class's own start is the sum known not to hold the offset of a field too.
            return base.offset() == 0 ? Fact.of(Kind.VIEW, distance.type(), 0) : Fact.UNKNOWN;
        } else if (distance.kind() != Kind.NUMBER) {
            if (base.isNull()) {
                return distance;
            }
            return base.isPointer() && distance.isVague() ? base.plus(0, 1) : vague(base, distance);
        }
        boolean exact = base.stride() == 0 && distance.stride() == 0;
        if (exact && (base.kind() == Kind.ADDRESS || base.kind() == Kind.FUNCTION)) {
            return address(base.offset() + distance.offset());
        } else if (exact && base.kind() == Kind.NUMBER) {
            return number(base.offset() + distance.offset());
        }
        return base.isPointer() || base.kind() == Kind.NUMBER
                ? base.plus(distance.offset(), distance.stride())
                : vague(base, distance);
    }

    private static Fact vague(Fact first, Fact second) {
        return first.kind() == Kind.UNKNOWN || second.kind() == Kind.UNKNOWN ? Fact.UNKNOWN : Fact.DATA;
    }

    private Fact scale(Fact value, long factor) {
        if (factor == 1) {
            return value;
        } else if (value.kind() != Kind.NUMBER) {
            return Fact.NULL.plus(0, factor);
        }
        return value.stride() == 0
                ? number(value.offset() * factor)
                : Fact.NULL.plus(value.offset() * factor, value.stride() * factor);
    }

    private Fact logic(Op op, Fact value, long constant) {
        if (value.kind() == Kind.NUMBER && value.stride() == 0) {
            long number = value.offset();
            return number(op == Op.AND ? number & constant : op == Op.OR ? number | constant : number ^ constant);
        } else if (op == Op.AND && constant > 0 && constant % 2 == 0 && !value.isCode()) {
            return Fact.NULL.plus(0, Long.lowestOneBit(constant));
        } else if (op == Op.AND && clearsTag(value, constant)) {
            return value;
        }
        return op != Op.AND && constant == 0 ? value : Fact.DATA;
    }

    /** Programs keep flags in the bits that the alignment of a record leaves free in a pointer to it. */
    private boolean clearsTag(Fact value, long mask) {
        boolean isRecord = value.kind() == Kind.VIEW && value.type().isAggregate();
        return isRecord && value.offset() == 0 && value.stride() == 0 && mask < 0 && ~mask < typed.abi.wordSize();
    }

    /** The value, cut to less than a word. Numbers, and addresses in a file at a fixed address, fit. */
    Facts narrowed(Facts value) {
        Facts kept = value.only(fact -> fact.kind() == Kind.NUMBER || fact.kind() == Kind.ADDRESS || fact.isCode());
        return kept.list().size() == value.list().size()
                ? value
                : kept.list().isEmpty() ? Facts.DATA : kept.with(Fact.DATA);
    }
}
