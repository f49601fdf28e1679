package org.landfall.calls.holders;

import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.landfall.calls.types.AbstractType;
import org.landfall.calls.types.AbstractType.Kind;
import org.landfall.calls.types.Holder;
import org.landfall.calls.types.Layouts;
import org.landfall.calls.types.Layouts.CodeField;
import org.landfall.dwarf.DataType;

/** Collects every way in which function pointers move between holders, casts included. Thread-safe. */
public final class PointerFlows {
    record Move(Holder from, Holder to) {}

    record Arrival(long function, Holder at) {}

    final Set<Move> moves = ConcurrentHashMap.newKeySet();
    final Set<Arrival> arrivals = ConcurrentHashMap.newKeySet();

    /** The functions whose address went where no function type says what it is used as. */
    final Set<Long> loose = ConcurrentHashMap.newKeySet();

    /** The strays of types that stand for any function. */
    final Set<Holder> generalStrays = ConcurrentHashMap.newKeySet();

    /** The functions whose address was seen being formed. */
    public final Set<Long> formed = ConcurrentHashMap.newKeySet();

    /** The offsets at which a word of unknown type is stored through a pointer of unknown type. */
    public final Set<Long> blindOffsets = ConcurrentHashMap.newKeySet();

    private record Cast(AbstractType view, DataType to) {}

    private record Access(Holder field, long offset) {}

    private final Set<Access> accesses = ConcurrentHashMap.newKeySet();
    private final Set<Cast> casts = ConcurrentHashMap.newKeySet();
    private final Set<DataType> exposed = ConcurrentHashMap.newKeySet();
    private final Layouts layouts;

    public PointerFlows(Layouts layouts) {
        this.layouts = layouts;
    }

    /** {@code value}, with any address in it given as a view, goes into a word that may be any of {@code places}. */
    public void store(AbstractType value, List<AbstractType> places) {
        if (value.isCastMark()) {
            return;
        }
        boolean typed = false;
        for (AbstractType place : places) {
            if (place.kind() == Kind.CALLABLE) {
                storeCode(value, Holder.of(place));
                typed |= value.isCode();
            } else if (place.kind() == Kind.VIEW && value.kind() == Kind.VIEW) {
                cast(value, place.type());
                typed = true;
            }
        }
        if (!typed) {
            lose(value);
        }
    }

    /** What comes out of a {@code void *} is a stray or a loose function, which every holder has. */
    private void storeCode(AbstractType value, Holder to) {
        if (value.kind() == Kind.FUNCTION) {
            arrivals.add(new Arrival(value.offset(), to));
        } else if (value.kind() == Kind.CALLABLE) {
            moves.add(new Move(Holder.of(value), to));
        } else if (value.kind() == Kind.UNKNOWN) {
            moves.add(new Move(to.named(Holder.ANY), to));
        }
    }

    /** Opens the fields that a store without types may have hit, judging by its offset. */
    public void openBlindlyStored() {
        for (Access access : accesses) {
            if (blindOffsets.contains(access.offset())) {
                open(access.field());
            }
        }
    }

    /** Notes that a field is reached through a pointer, at the view's offset. */
    public void access(AbstractType view, AbstractType field) {
        if (!field.field().isEmpty()) {
            accesses.add(new Access(Holder.of(field), view.offset()));
        }
    }

    /** The value goes where it cannot be followed. */
    public void lose(AbstractType value) {
        if (value.kind() == Kind.FUNCTION) {
            loose.add(value.offset());
        } else if (value.kind() == Kind.CALLABLE) {
            moves.add(new Move(Holder.of(value), Holder.of(value).named(Holder.STRAYS)));
            if (LooseFunctions.isGeneral(value.type().signature())) {
                generalStrays.add(Holder.of(value).named(Holder.STRAYS));
            }
        } else if (value.kind() == Kind.VIEW && !isWholeObject(value)) {
            exposeField(value);
        }
    }

    /** A pointer to a whole record is taken to come back from {@code void *} with the type that it had. */
    private static boolean isWholeObject(AbstractType view) {
        return view.type().isAggregate() && view.offset() == 0 && view.stride() == 0;
    }

    private void exposeField(AbstractType view) {
        if (!view.type().isAggregate() || !layouts.codeFields(view.type()).isEmpty()) {
            List<AbstractType> contents = layouts.at(view);
            contents.stream().filter(AbstractType::isCode).forEach(this::lose);
            if (contents.isEmpty()) {
                miss(view);
            }
        }
    }

    /** The view is used, and its type does not say what is there. At a varying offset that may be any field. */
    public void miss(AbstractType view) {
        if (view.stride() != 0 && exposed.add(view.type())) {
            layouts.codeFields(view.type()).forEach(field -> lose(field.callable()));
        }
    }

    /** The field is written in a way that does not show the value. */
    private void open(Holder field) {
        moves.add(new Move(field.named(Holder.DECLARED), field));
    }

    /** Unmodelled instructions write {@code size} bytes at the view, or any number if that is 0. */
    public void overwrite(AbstractType view, long size) {
        if (!view.type().isAggregate()) {
            layouts.at(view).stream().filter(AbstractType::isCode).forEach(place -> open(Holder.of(place)));
            return;
        }
        for (CodeField field : layouts.codeFields(view.type())) {
            // A field at a lower offset is the first element of an array, of which this may be a later one.
            boolean before = size == 0 || view.stride() != 0 || field.offset() < view.offset() + size;
            if (before && (field.offset() >= view.offset() || !isPlainField(view, field))) {
                open(Holder.of(field.callable()));
            }
        }
    }

    private static boolean isPlainField(AbstractType view, CodeField field) {
        return view.stride() == 0
                && view.type().members().stream()
                        .anyMatch(member -> member.offset() == field.offset()
                                && !member.type().isAggregate());
    }

    /** The view becomes a pointer to {@code target}: the function pointers that overlap are then the same places. */
    private void cast(AbstractType view, DataType target) {
        List<CodeField> fields = layouts.codeFields(target);
        if (fields.isEmpty()) {
            if (!target.isAggregate()) {
                lose(view);
            }
            return;
        }
        // A view from the middle of a record is left over from pointer arithmetic, and is not what is converted.
        boolean converts = !target.isAggregate() || view.offset() == 0 || layouts.startsRecord(view);
        if (!converts || !casts.add(new Cast(view, target))) {
            return;
        }
        for (CodeField field : fields) {
            for (AbstractType other : layouts.at(view.plus(field.offset(), 0))) {
                if (other.kind() == Kind.CALLABLE) {
                    storeCode(other, Holder.of(field.callable()));
                    storeCode(field.callable(), Holder.of(other));
                }
            }
        }
    }
}
