package org.landfall.exceptions;

import java.util.ArrayList;
import java.util.List;
import org.landfall.cfg.Function;
import org.landfall.cfg.Program;
import org.landfall.runtime.Behaviour;
import org.landfall.runtime.Behaviours;
import org.landfall.runtime.Role;

/** Recognises the runtime's functions that have no names, by what they call. */
final class RuntimeRecognition {
    private static final int MAX_HELPER_BLOCKS = 3;

    private RuntimeRecognition() {}

    static void run(Program program) {
        Behaviours behaviours = program.code().behaviours();
        for (Function function : program.functions()) {
            if (isTerminateHelper(function, behaviours)) {
                behaviours.recognise(function.entry(), Behaviour.of(Role.TERMINATE, false));
            }
        }
    }

    /** Clang's pads end the program through a helper that catches the exception and terminates. */
    private static boolean isTerminateHelper(Function function, Behaviours behaviours) {
        if (function.blockCount() > MAX_HELPER_BLOCKS) {
            return false;
        }
        List<Role> roles = new ArrayList<>();
        for (int block = 0; block < function.blockCount(); block++) {
            roles.add(behaviours.roleAt(function.onlyCallee(block)));
        }
        return roles.equals(List.of(Role.BEGIN_CATCH, Role.TERMINATE));
    }
}
