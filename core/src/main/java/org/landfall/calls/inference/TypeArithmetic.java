package org.landfall.calls.inference;

import java.util.ArrayList;
import java.util.List;
import org.landfall.calls.holders.PointerFlows;
import org.landfall.calls.types.AbstractType;
import org.landfall.calls.types.AbstractType.Kind;
import org.landfall.calls.types.AbstractTypeSet;
import org.landfall.calls.types.TypedProgram;
import org.landfall.cfg.machine.WorkerContext;
import org.landfall.ir.Op;

/** What the operations of the IR do to abstract types. A function pointer stays in whatever is computed from it. */
final class TypeArithmetic {
    private static final int MAX_SHIFT = 30;
    private static final int MAX_PAIRS = 64;

    private final TypedProgram typed;
    private final PointerFlows flows;
    private final WorkerContext worker;

    TypeArithmetic(TypedProgram typed, PointerFlows flows, WorkerContext worker) {
        this.typed = typed;
        this.flows = flows;
        this.worker = worker;
    }

    /** In a file at a fixed address, any number may be an address. */
    AbstractType number(long value) {
        long word = typed.abi.wordSize() == Long.BYTES ? value : value & 0xffffffffL;
        if (!typed.image.positionIndependent() && typed.image.memory().maps(word)) {
            return address(word);
        }
        return AbstractType.of(Kind.NUMBER, typed.abi.wordSize() == Long.BYTES ? value : (int) value);
    }

    AbstractType address(long address) {
        boolean maybeCode = typed.image.isCode(address) || typed.image.imports().contains(address);
        long function = maybeCode ? typed.taken.pointedAt(address, worker) : 0;
        if (function == 0) {
            return AbstractType.of(Kind.ADDRESS, address);
        }
        flows.formed.add(function);
        return AbstractType.of(Kind.FUNCTION, function);
    }

    AbstractTypeSet binary(Op op, AbstractTypeSet left, AbstractTypeSet right) {
        if (left.isVague() && right.isVague()) {
            return AbstractTypeSet.DATA;
        } else if (left.list().size() * right.list().size() > MAX_PAIRS) {
            left.list().forEach(flows::lose);
            right.list().forEach(flows::lose);
            return AbstractTypeSet.UNKNOWN;
        }
        List<AbstractType> results = new ArrayList<>(2);
        for (AbstractType first : left.list()) {
            for (AbstractType second : right.list()) {
                AbstractType result = binary(op, first, second);
                results.add(result);
                if (result.isVague() && (first.isCode() || second.isCode())) {
                    results.add(first.isCode() ? first : second);
                }
            }
        }
        return AbstractTypeSet.of(results);
    }

    private AbstractType binary(Op op, AbstractType left, AbstractType right) {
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
                        ? add(left, new AbstractType(Kind.NUMBER, null, "", -constant, right.stride()))
                        : AbstractType.DATA;
            case MULTIPLY -> byConstant ? scale(left, constant) : AbstractType.DATA;
            case SHIFT_LEFT ->
                byConstant && constant >= 0 && constant < MAX_SHIFT ? scale(left, 1L << constant) : AbstractType.DATA;
            case AND, OR, XOR -> byConstant ? logic(op, left, constant) : AbstractType.DATA;
            default -> AbstractType.DATA;
        };
    }

    /** A pointer to a virtual member is an offset in a vtable, which is added to the vtable's address. */
    private static AbstractType displaced(AbstractType member, AbstractType other) {
        return other.kind() == Kind.NUMBER ? member : member.asCell();
    }

    private static boolean isBase(AbstractType option) {
        return option.isPointer() || option.isCode();
    }

    private AbstractType add(AbstractType base, AbstractType distance) {
        if (distance.isNull()) {
            return base;
        } else if (distance.kind() == Kind.BASE_OFFSET && base.kind() == Kind.VIEW) {
            // Only at a class's own start is the sum known not to hold the offset of a field too.
            return base.offset() == 0 ? AbstractType.of(Kind.VIEW, distance.type(), 0) : AbstractType.UNKNOWN;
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

    private static AbstractType vague(AbstractType first, AbstractType second) {
        return first.kind() == Kind.UNKNOWN || second.kind() == Kind.UNKNOWN ? AbstractType.UNKNOWN : AbstractType.DATA;
    }

    private AbstractType scale(AbstractType value, long factor) {
        if (factor == 1) {
            return value;
        } else if (value.kind() != Kind.NUMBER) {
            return AbstractType.NULL.plus(0, factor);
        }
        return value.stride() == 0
                ? number(value.offset() * factor)
                : AbstractType.NULL.plus(value.offset() * factor, value.stride() * factor);
    }

    private AbstractType logic(Op op, AbstractType value, long constant) {
        if (value.kind() == Kind.NUMBER && value.stride() == 0) {
            long number = value.offset();
            return number(op == Op.AND ? number & constant : op == Op.OR ? number | constant : number ^ constant);
        } else if (op == Op.AND && constant > 0 && constant % 2 == 0 && !value.isCode()) {
            return AbstractType.NULL.plus(0, Long.lowestOneBit(constant));
        } else if (op == Op.AND && clearsTag(value, constant)) {
            return value;
        }
        return op != Op.AND && constant == 0 ? value : AbstractType.DATA;
    }

    /** Programs keep flags in the bits that the alignment of a record leaves free in a pointer to it. */
    private boolean clearsTag(AbstractType value, long mask) {
        boolean isRecord = value.kind() == Kind.VIEW && value.type().isAggregate();
        return isRecord && value.offset() == 0 && value.stride() == 0 && mask < 0 && ~mask < typed.abi.wordSize();
    }

    /** The value, cut to less than a word. Numbers, and addresses in a file at a fixed address, fit. */
    AbstractTypeSet narrowed(AbstractTypeSet value) {
        AbstractTypeSet kept =
                value.only(option -> option.kind() == Kind.NUMBER || option.kind() == Kind.ADDRESS || option.isCode());
        return kept.list().size() == value.list().size()
                ? value
                : kept.list().isEmpty() ? AbstractTypeSet.DATA : kept.with(AbstractType.DATA);
    }
}
