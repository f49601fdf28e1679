package client;

import java.nio.file.Path;
import org.landfall.Audit;
import org.landfall.Finding;
import org.landfall.InputException;
import org.landfall.Landfall;

/** Prints the exceptions that can end a program. */
public final class Findings {
    private Findings() {}

    public static void main(String[] arguments) throws InputException {
        for (Finding finding : Audit.of(Landfall.analyse(Path.of(arguments[0]))).findings()) {
            finding.type().ifPresent(type -> System.out.println(finding.kind() + " " + type.name()));
        }
    }
}
