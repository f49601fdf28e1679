package org.landfall;

import org.landfall.demangle.Demangler;
import org.landfall.rtti.StandardVirtuals;
import org.landfall.runtime.FunctionModel;

/**
 * A C++ type that is thrown or caught.
 *
 * @param mangled the name that {@code std::type_info::name} gives, or {@code "*"} for a type that is not known
 */
public record ExceptionType(String mangled) {
    /** The type as source code spells it, or {@code "*"}. */
    public String name() {
        return Demangler.demangleType(mangled);
    }

    /** Whether it belongs to the C++ library. */
    public boolean isStandard() {
        return StandardVirtuals.isStandard(mangled);
    }

    public boolean isUnknown() {
        return mangled.equals(FunctionModel.ANY_TYPE);
    }
}
