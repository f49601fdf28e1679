package org.landfall.dwarf;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.landfall.dwarf.Entry.Field;
import org.landfall.support.ByteReader;
import org.landfall.support.Range;

/** A function's debug entry. */
public record Subprogram(Entry entry, DataTypes types) {
    /**
     * The location of a variable over one address range.
     *
     * @param throughout whether this is its one location, for all of its scope
     * @param parameter which of the function's own parameters it is, or -1
     */
    public record Local(DataType type, Range code, Storage storage, boolean throughout, int parameter) {}

    /** A {@code DW_TAG_call_site}, with the callee that the source names. */
    public record CallSite(long returnAddress, Signature callee) {}

    /** What the scopes of a function hold, those of its inlined calls included. */
    public record Body(List<Local> locals, List<CallSite> calls) {}

    private record Scope(Entry entry, List<Range> code, boolean outermost) {}

    /** As the source declares it. A compiler may change how a function that is not external is called. */
    public Signature signature() {
        return types.signature(entry);
    }

    /** {@code DW_AT_frame_base}, or null if it is missing or more than a register or the CFA with an offset. */
    public @Nullable Storage frameBase() {
        ByteReader expression = entry.block(Attribute.FRAME_BASE);
        List<Storage> pieces = expression == null ? List.of() : Expressions.pieces(expression);
        return pieces.size() == 1 ? pieces.get(0) : null;
    }

    /** The locations of the function's own parameters. */
    public List<Local> parameters() {
        return parametersIn(AddressLists.code(entry));
    }

    private List<Local> parametersIn(List<Range> code) {
        List<Local> locals = new ArrayList<>();
        int number = 0;
        for (Entry parameter : Signature.parametersOf(entry)) {
            addLocal(parameter, code, number++, locals);
        }
        return locals;
    }

    public Body body() {
        List<Range> code = AddressLists.code(entry);
        Body body = new Body(parametersIn(code), new ArrayList<>());
        Deque<Scope> pending = new ArrayDeque<>(List.of(new Scope(entry, code, true)));
        while (!pending.isEmpty()) {
            Scope scope = pending.pop();
            for (Entry child : scope.entry().children()) {
                switch (child.tag()) {
                    case Tag.VARIABLE -> addLocal(child, scope.code(), -1, body.locals());
                    case Tag.FORMAL_PARAMETER -> {
                        if (!scope.outermost()) {
                            addLocal(child, scope.code(), -1, body.locals());
                        }
                    }
                    case Tag.GNU_FORMAL_PARAMETER_PACK ->
                        pending.push(new Scope(child, scope.code(), scope.outermost()));
                    case Tag.LEXICAL_BLOCK, Tag.INLINED_SUBROUTINE, Tag.TRY_BLOCK, Tag.CATCH_BLOCK ->
                        pending.push(new Scope(child, AddressLists.code(child), false));
                    case Tag.CALL_SITE -> addCall(child, Attribute.CALL_RETURN_PC, Attribute.CALL_ORIGIN, body);
                    case Tag.GNU_CALL_SITE -> addCall(child, Attribute.LOW_PC, Attribute.ABSTRACT_ORIGIN, body);
                    default -> {}
                }
            }
        }
        return body;
    }

    private void addCall(Entry call, int returnAttribute, int calleeAttribute, Body body) {
        Entry callee = call.reference(calleeAttribute);
        // GCC declares its built-in functions without their types.
        if (callee != null && callee.tag() == Tag.SUBPROGRAM && Signature.isStated(callee)) {
            body.calls().add(new CallSite(call.address(returnAttribute), types.signature(callee)));
        }
    }

    private void addLocal(Entry variable, List<Range> scope, int parameter, List<Local> locals) {
        Field location = variable.field(Attribute.LOCATION);
        if (location == null) {
            return;
        }
        DataType type = types.typeOf(variable);
        ByteReader expression = variable.block(Attribute.LOCATION);
        if (expression != null) {
            for (Storage piece : Expressions.pieces(expression)) {
                scope.forEach(range -> locals.add(new Local(type, range, piece, true, parameter)));
            }
            return;
        }
        AddressLists.locations(variable.unit, location, (range, each) -> {
            for (Storage piece : Expressions.pieces(each)) {
                locals.add(new Local(type, range, piece, false, parameter));
            }
        });
    }
}
