package org.landfall.calls.inference;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.landfall.calls.types.AbstractType;
import org.landfall.calls.types.AbstractType.Kind;
import org.landfall.calls.types.AbstractTypeSet;
import org.landfall.cfg.model.FunctionCfg;
import org.landfall.dwarf.DataType;
import org.landfall.dwarf.DebugInfo;
import org.landfall.dwarf.SourceFrame;

/**
 * Types a call by the other copies of it. One expression of one C++ function has one type wherever it is inlined,
 * though the debug entries locate its operands only in some of those places: never, for example, in a temporary object.
 */
final class InlinedCopies {
    /** The marks of a mangled name that two units can give to different functions. */
    private static final List<String> LOCAL_TO_UNIT = List.of("_GLOBAL__N", "$_", "ZL");

    private final DebugInfo debugInfo;
    private final Map<FunctionCfg, Int2ObjectMap<AbstractTypeSet>> targets;
    private @Nullable Map<SourceFrame, List<AbstractTypeSet>> typedCopies;

    InlinedCopies(DebugInfo debugInfo, Map<FunctionCfg, Int2ObjectMap<AbstractTypeSet>> targets) {
        this.debugInfo = debugInfo;
        this.targets = targets;
    }

    /** The function type that all typed copies of the call at {@code address} agree on, or null. */
    @Nullable
    DataType typeAt(long address) {
        SourceFrame expression = expressionAt(address);
        List<AbstractTypeSet> copies = expression == null ? null : typedCopies().get(expression);
        DataType agreed = null;
        for (AbstractTypeSet copy : copies == null ? List.<AbstractTypeSet>of() : copies) {
            for (AbstractType option :
                    copy.only(each -> each.kind() != Kind.FUNCTION).list()) {
                if (option.kind() != Kind.CALLABLE || (agreed != null && !haveSameSignature(agreed, option.type()))) {
                    return null;
                }
                agreed = option.type();
            }
        }
        return agreed;
    }

    private static boolean haveSameSignature(DataType first, DataType second) {
        return first.signature().key().equals(second.signature().key());
    }

    private Map<SourceFrame, List<AbstractTypeSet>> typedCopies() {
        if (typedCopies == null) {
            Map<SourceFrame, List<AbstractTypeSet>> found = new HashMap<>();
            targets.forEach(
                    (function, own) -> own.forEach((block, target) -> add(function.last(block), target, found)));
            typedCopies = found;
        }
        return typedCopies;
    }

    private void add(long address, AbstractTypeSet target, Map<SourceFrame, List<AbstractTypeSet>> found) {
        SourceFrame expression = target.any(AbstractType::isVague) ? null : expressionAt(address);
        if (expression != null) {
            found.computeIfAbsent(expression, key -> new ArrayList<>()).add(target.only(AbstractType::canBeCalled));
        }
    }

    /** Null unless the position is complete, and the name tells the instances of a template apart. */
    private @Nullable SourceFrame expressionAt(long address) {
        List<SourceFrame> frames = debugInfo.framesAt(address);
        if (frames.isEmpty() || frames.get(0).line() == 0 || frames.get(0).column() == 0) {
            return null;
        }
        String name = frames.get(0).function();
        return name.startsWith("_Z") && LOCAL_TO_UNIT.stream().noneMatch(name::contains) ? frames.get(0) : null;
    }
}
