package landfall;

import com.google.gson.JsonObject;
import ghidra.program.database.function.OverlappingFunctionException;
import ghidra.program.disassemble.Disassembler;
import ghidra.program.model.address.Address;
import ghidra.program.model.address.AddressSet;
import ghidra.program.model.address.AddressSetView;
import ghidra.program.model.listing.Function;
import ghidra.program.model.listing.FunctionManager;
import ghidra.program.model.listing.Listing;
import ghidra.program.model.symbol.SourceType;
import ghidra.util.exception.CancelledException;
import ghidra.util.exception.InvalidInputException;
import ghidra.util.task.TaskMonitor;
import java.util.ArrayList;
import java.util.List;

/** Disassembles each function of a graph, and gives it its whole body, pads and cold parts included. */
final class Functions {
    private final Result result;
    private final Edits edits;
    private final FunctionManager manager;
    private final Disassembler disassembler;
    private final AddressSet entries = new AddressSet();

    /** Ghidra gives an address to one function, so code that several share goes to the first. */
    private final AddressSet taken = new AddressSet();

    private Functions(Result result, Edits edits, TaskMonitor monitor) {
        this.result = result;
        this.edits = edits;
        manager = edits.program.getFunctionManager();
        disassembler = Disassembler.getDisassembler(edits.program, false, false, false, monitor, null);
    }

    static void apply(Result result, Edits edits, TaskMonitor monitor) throws CancelledException {
        Functions functions = new Functions(result, edits, monitor);
        List<JsonObject> all = result.list("functions");
        all.forEach(function -> functions.entries.add(result.address(function, "entry")));
        monitor.initialize(all.size());
        for (JsonObject function : all) {
            monitor.checkCancelled();
            functions.define(function);
            monitor.incrementProgress(1);
        }
    }

    private void define(JsonObject description) {
        Address entry = result.address(description, "entry");
        AddressSet code = new AddressSet();
        Result.list(description, "blocks").forEach(block -> code.add(disassembled(block)));
        AddressSet body = code.subtract(taken).subtract(entries);
        body.add(entry);
        try {
            makeRoom(entry, body);
            Function function = withBody(entry, body);
            taken.add(body);
            // A thunk passes the mark on to its target.
            if (!Result.flag(description, "returns") && !function.hasNoReturn() && !function.isThunk()) {
                function.setNoReturn(true);
                edits.count("non-returning functions");
            }
        } catch (InvalidInputException | OverlappingFunctionException | IllegalArgumentException occupied) {
            edits.conflict();
        }
    }

    private AddressSetView disassembled(JsonObject block) {
        Address start = result.address(block, "start");
        Address last = result.address(block, "last");
        Address end = result.address(block, "end");
        if (start.compareTo(end) >= 0) {
            return new AddressSet();
        }
        AddressSet range = new AddressSet(start, end.previous());
        Listing listing = edits.program.getListing();
        boolean missing = listing.getInstructionAt(start) == null || listing.getInstructionAt(last) == null;
        if (missing && !Result.flag(block, "undecodable")) {
            if (disassembler.disassemble(range, range, false).isEmpty()) {
                edits.conflict();
            } else {
                edits.count("blocks disassembled");
            }
        }
        return range;
    }

    /** Ghidra takes cold parts for functions; those go. One that the user has worked on keeps its code. */
    private void makeRoom(Address entry, AddressSet body) throws OverlappingFunctionException {
        List<Function> others = new ArrayList<>();
        manager.getFunctionsOverlapping(body).forEachRemaining(others::add);
        others.removeIf(other -> other.getEntryPoint().equals(entry));
        for (Function other : others) {
            if (!entries.contains(other.getEntryPoint()) && isUsers(other)) {
                body.delete(other.getBody());
            } else if (body.contains(other.getEntryPoint())) {
                manager.removeFunction(other.getEntryPoint());
                edits.count("parts joined to their functions");
            } else {
                other.setBody(other.getBody().subtract(body));
                edits.count("bodies changed");
            }
        }
    }

    private static boolean isUsers(Function function) {
        return function.getSymbol().getSource() == SourceType.USER_DEFINED
                || function.getSignatureSource() == SourceType.USER_DEFINED;
    }

    private Function withBody(Address entry, AddressSet body)
            throws InvalidInputException, OverlappingFunctionException {
        Function function = manager.getFunctionAt(entry);
        if (function == null) {
            function = manager.createFunction(null, entry, body, SourceType.DEFAULT);
            edits.count("functions");
        } else if (!function.getBody().hasSameAddresses(body)) {
            function.setBody(body);
            edits.count("bodies changed");
        }
        return function;
    }
}
