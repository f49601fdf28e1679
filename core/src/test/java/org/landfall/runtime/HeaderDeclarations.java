package org.landfall.runtime;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.landfall.testing.Binaries;
import org.landfall.testing.Tools;

/** What glibc's own headers say of its functions, from Clang's syntax tree of them all. */
final class HeaderDeclarations {
    private static final Pattern UNUSABLE = Pattern.compile(
            "bits/|gnu/|finclude|regexp|sys/(elf|vm86|platform)|a\\.out|rpcsvc|nfs/|scsi/|protocols|^net(ax25|rose|atalk|rom)|ppp");
    private static final Pattern HEAD = Pattern.compile(" (\\w+) '(.*)'");
    private static final Pattern LABEL = Pattern.compile("AsmLabelAttr.*\"(\\w+)\"");

    /** @param callbacks the positions of the parameters that point to functions */
    record Declaration(String symbol, boolean isNothrow, boolean isNoreturn, List<Integer> callbacks) {}

    private HeaderDeclarations() {}

    static List<Declaration> under(String options) {
        String includes = Tools.output("dpkg-query", "-L", "libc6-dev")
                .lines()
                .filter(path -> path.startsWith("/usr/include/") && path.endsWith(".h"))
                .map(path -> path.replace("/usr/include/", "").replace("x86_64-linux-gnu/", ""))
                .filter(header -> !UNUSABLE.matcher(header).find())
                .map(header -> "#if __has_include(<%1$s>)\n#include <%1$s>\n#endif\n".formatted(header))
                .collect(Collectors.joining());
        List<String> command = List.of(
                ("clang++-16 -std=c++17 -nostdinc++ -w -fsyntax-only -ferror-limit=0 -Xclang -ast-dump " + options)
                        .split(" +"));
        // A few headers are for one architecture only, and their errors cost nothing else.
        String tree =
                Tools.run(Map.of(), command, Binaries.write("all.cc", includes)).out();
        return Stream.of(tree.split("-FunctionDecl ", -1))
                .skip(1)
                .flatMap(text -> parse(text.lines().toList()).stream())
                .toList();
    }

    private static Optional<Declaration> parse(List<String> lines) {
        Matcher head = HEAD.matcher(lines.get(0));
        if (!head.find() || lines.get(0).contains(" implicit ")) {
            return Optional.empty();
        }
        List<String> children = lines.stream()
                .skip(1)
                .takeWhile(line -> line.matches(".*-(ParmVarDecl|\\w+Attr) .*"))
                .toList();
        List<String> parameters =
                children.stream().filter(line -> line.contains("ParmVarDecl")).toList();
        Matcher label = LABEL.matcher(String.join("\n", children));
        return Optional.of(new Declaration(
                label.find() ? label.group(1) : head.group(1),
                head.group(2).contains("noexcept") || head.group(2).contains("throw()"),
                head.group(2).contains("noreturn"),
                IntStream.range(0, parameters.size())
                        .filter(index -> parameters.get(index).contains("(*)("))
                        .boxed()
                        .toList()));
    }
}
