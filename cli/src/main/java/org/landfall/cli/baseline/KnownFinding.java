package org.landfall.cli.baseline;

import java.util.List;
import java.util.stream.Collectors;
import org.landfall.Finding;
import org.landfall.Finding.Severity;
import org.landfall.output.audit.CommonCause;
import org.landfall.output.audit.PathFrame;

/**
 * An accepted finding, in terms that a reviewer can read and that a rebuild keeps.
 *
 * @param places the functions that it was found in; empty if they have no names or its texts identify it
 */
record KnownFinding(
        Severity severity, String ending, String type, List<String> texts, List<String> places, Remarks remarks)
        implements BaselineLine {
    /** What findings must share to be in one entry. */
    record Key(Severity severity, String ending, String type, List<String> texts) {}

    /** Notes are many and not worth telling apart. An export has its name to go by. */
    static Key keyOf(Finding finding) {
        boolean hasTexts = finding.severity() != Severity.NOTE && finding.kind() != Finding.Kind.LEAVES_C_EXPORT;
        String type =
                finding.type().map(each -> each.isUnknown() ? "*" : each.name()).orElse("");
        return new Key(
                finding.severity(), CommonCause.endingOf(finding), type, hasTexts ? finding.messages() : List.of());
    }

    /** The function that tells an error from others with its key, or empty. */
    static String placeOf(Finding finding) {
        if (finding.severity() != Severity.ERROR || finding.kind() == Finding.Kind.LEAVES_C_EXPORT) {
            return "";
        } else if (CommonCause.endsInFrame(finding)) {
            return PathFrame.lastOwn(PathFrame.of(finding)).stableName();
        }
        return PathFrame.firstOwn(PathFrame.of(finding)).stableName();
    }

    Key key() {
        return new Key(severity, ending, type, texts);
    }

    @Override
    public String subject() {
        String message = texts.stream().map(text -> " \"" + text + '"').collect(Collectors.joining());
        return (type + message + (places.isEmpty() ? "" : " in " + String.join(", ", places)) + " (" + ending + ")")
                .strip();
    }
}
