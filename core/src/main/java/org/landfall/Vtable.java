package org.landfall;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.landfall.demangle.Demangler;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.rtti.Descriptors;
import org.landfall.rtti.Types;

/**
 * A table of virtual functions that follows a type descriptor. A class with several bases has several.
 *
 * @param addressPoint what an object's vtable pointer holds: the address of slot 0
 * @param type the mangled name of the class, as {@code std::type_info::name} gives it
 * @param slots a call of each virtual function; empty where the table holds a null, as for an abstract class's
 *     destructor
 */
public record Vtable(long addressPoint, String type, List<Optional<Edge>> slots) {
    static List<Vtable> in(LoadedModule module) {
        Descriptors descriptors = new Descriptors(module.image(), new Types());
        return module.targets().taken().vtables().stream()
                .map(table -> new Vtable(
                        table.addressPoint(),
                        descriptors.at(table.descriptor()).name(),
                        Arrays.stream(table.slots())
                                .mapToObj(pointer -> slot(pointer, module))
                                .toList()))
                .toList();
    }

    private static Optional<Edge> slot(long pointer, LoadedModule module) {
        long callee = module.program().code().destination(pointer);
        return pointer == 0 ? Optional.empty() : Optional.of(Edge.toCallee(Edge.Kind.CALL, callee, module.image()));
    }

    /** The class as source code spells it. */
    public String className() {
        return Demangler.demangleType(type);
    }
}
