package org.landfall.exceptions.link;

import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;
import java.util.function.Predicate;
import org.landfall.cfg.survey.Interruptions;
import org.landfall.exceptions.abi.LoadedModule;
import org.landfall.image.Libraries;
import org.landfall.image.Symbol;
import org.landfall.runtime.FunctionModel;
import org.landfall.runtime.FunctionModels;
import org.landfall.runtime.Role;
import org.landfall.runtime.Trait;

/** What the modules together, and the code around them that is not analysed, can make any library call do. */
final class Surroundings {
    /** Whether a thread can be cancelled. */
    final boolean cancels;

    /** Whether a handler for violated specifications is installed. */
    final boolean replacesUnexpected;

    /** Whether a pointer may lead to C++ code outside the analysis. */
    final boolean meetsUnknownCxx;

    /** Whether code outside the analysis, other than the runtimes, runs in the process. */
    final boolean meetsUnknownCode;

    /** Whether code outside the analysis may look up any export by name. */
    final boolean looksUpSymbols;

    final Interruptions interruptions;

    private final List<LoadedModule> modules;
    private final Libraries.Binding binding;

    /** The library functions with these traits call functions that the program has installed. */
    private final Set<Trait> hooked = EnumSet.noneOf(Trait.class);

    Surroundings(List<LoadedModule> modules, Libraries.Binding binding) {
        this.modules = modules;
        this.binding = binding;
        LoadedModule main = modules.get(0);
        looksUpSymbols = modules.stream().anyMatch(Surroundings::importsLookup);
        boolean isOpen = main.image().header().library() || looksUpSymbols;
        meetsUnknownCxx = main.followsExceptions() && (isOpen || anyUnbound(FunctionModels::mayLeadToCxx));
        meetsUnknownCode = main.followsExceptions() && (isOpen || anyUnbound(FunctionModels::isOfUnknownLibrary));
        // Code that is not seen may cancel or exit a thread. That changes nothing where there is no pad to land in.
        cancels = anyModels(models -> models.anyHas(Role.CANCEL))
                || (meetsUnknownCode && modules.stream().anyMatch(Surroundings::hasHandlers));
        replacesUnexpected = anyModels(models -> models.anyHas(Role.SET_UNEXPECTED));
        interruptions = Collections.max(modules.stream()
                .map(module -> module.program().code().survey().interruptions())
                .toList());
        addHook(Trait.HOOKS_STREAMS, Trait.CANCELLABLE);
        addHook(Trait.HOOKS_FORMATS, Trait.FORMATS);
        addHook(Trait.HOOKS_REPORTS, Trait.REPORTS);
    }

    private void addHook(Trait installs, Trait runs) {
        if (anyModels(models -> models.anyHas(installs))) {
            hooked.add(runs);
        }
    }

    /** Whether a function with this model can call one that the program has installed in the C library. */
    boolean runsHooks(FunctionModel model) {
        return !hooked.isEmpty() && !Collections.disjoint(hooked, model.traits());
    }

    /** Whether a signal handler's exception can come out of the module's instructions and its calls of libraries. */
    boolean interrupts(LoadedModule module) {
        return module.followsExceptions()
                && (interruptions != Interruptions.NONE
                        || module.program().code().survey().padsCoverTraps());
    }

    private boolean anyModels(Predicate<FunctionModels> test) {
        return modules.stream().anyMatch(module -> !module.isRuntimeLibrary && test.test(module.models()));
    }

    private boolean anyUnbound(BiPredicate<FunctionModels, Integer> test) {
        for (LoadedModule module : modules) {
            List<Symbol> imports = module.image().imports().symbols();
            for (int index = 0; index < imports.size(); index++) {
                Symbol symbol = imports.get(index);
                if (test.test(module.models(), index)
                        && symbol.binding() != Symbol.Binding.WEAK
                        && binding.resolve(symbol) == null) {
                    return true;
                }
            }
        }
        return false;
    }

    private static boolean importsLookup(LoadedModule module) {
        return module.image().imports().symbols().stream()
                .map(Symbol::name)
                .anyMatch(name -> name.equals("dlsym") || name.equals("dlvsym"));
    }

    private static boolean hasHandlers(LoadedModule module) {
        return module.program().code().survey().fragments().stream().anyMatch(fragment -> fragment.handlers() != null);
    }
}
