package org.landfall.dwarf;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** Spells a signature in prefix notation. A record is spelled by its name, so that recursive types terminate. */
final class TypeKeys {
    private static final int MAX_PARTS = 200;

    private final StringBuilder key = new StringBuilder();
    private final Deque<DataType> pending = new ArrayDeque<>();

    private TypeKeys() {}

    static String of(Signature signature) {
        TypeKeys keys = new TypeKeys();
        keys.add(signature);
        for (int parts = 0; parts < MAX_PARTS && !keys.pending.isEmpty(); parts++) {
            keys.add(keys.pending.pop());
        }
        return keys.key.toString();
    }

    private void add(Signature signature) {
        List<DataType> parameters = signature.parameters();
        key.append(signature.isMethod() ? 'm' : 'f').append(parameters.size());
        key.append(signature.isVariadic() ? "+ " : " ");
        for (int index = parameters.size() - 1; index >= (signature.isMethod() ? 1 : 0); index--) {
            pending.push(parameters.get(index));
        }
        if (!signature.isMethod()) {
            pending.push(signature.result());
        }
    }

    private void add(DataType type) {
        switch (type.kind()) {
            case FUNCTION -> add(type.signature());
            case POINTER, MEMBER_POINTER, ARRAY -> {
                key.append('*');
                pending.push(type.target());
            }
            case RECORD, UNION -> {
                List<DataType.Member> members = type.name().isEmpty() ? type.members() : List.of();
                key.append('{').append(type.plainName());
                members.stream().limit(2).forEach(member -> key.append('.').append(member.name()));
                key.append('}');
            }
            case INTEGER -> key.append('i').append(type.size());
            case FLOAT -> key.append('r').append(type.size());
            case VOID -> key.append('v');
            case OTHER -> key.append('?');
        }
    }
}
