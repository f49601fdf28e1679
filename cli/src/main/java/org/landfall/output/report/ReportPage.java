package org.landfall.output.report;

import java.io.IOException;
import java.io.InputStream;
import java.io.Writer;
import java.nio.charset.StandardCharsets;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.List;
import java.util.regex.Pattern;
import org.landfall.Analysis;
import org.landfall.UnwindGraph;

/**
 * The explorer, as one HTML file. Its markup, style and scripts are the same for every binary: all that comes from the
 * binary is in {@link ReportChunks}, so none of it can become markup.
 */
public final class ReportPage {
    private static final String FOLDER = "/org/landfall/output/report/";
    private static final String DAGRE = "/META-INF/resources/webjars/dagre/0.8.4/";
    private static final List<String> STYLES = List.of("page.css", "lists.css", "flow.css", "code.css");

    /** A module comes after those that it imports. */
    private static final List<String> MODULES = List.of(
            "dom.js",
            "route.js",
            "data.js",
            "walk.js",
            "widgets.js",
            "stack.js",
            "findings.js",
            "overview.js",
            "lists.js",
            "throw.js",
            "handler.js",
            "blocks.js",
            "viewport.js",
            "graph.js",
            "function.js",
            "keys.js",
            "main.js");

    private static final Pattern MODULE_SYNTAX = Pattern.compile("^import [^;]*;\n|^export ", Pattern.MULTILINE);

    private ReportPage() {}

    public static void write(Writer out, Analysis analysis) throws IOException {
        String style = joined(STYLES);
        String layout = "/*\n" + resource(DAGRE + "LICENSE") + "*/\n" + resource(DAGRE + "dist/dagre.min.js");
        // Inline modules cannot import each other, so they become one, and share their top-level names.
        String script = MODULE_SYNTAX.matcher(joined(MODULES)).replaceAll("");
        String policy = "default-src 'none'; base-uri 'none'; form-action 'none'; require-trusted-types-for 'script';"
                + " style-src " + hash(style) + "; script-src " + hash(layout) + " " + hash(script);

        out.write(resource(FOLDER + "page.html")
                .replace("{policy}", policy)
                .replace("<!-- style -->", "<style>" + style + "</style>"));
        data(new ReportChunks(out), analysis);
        out.write("<script>" + layout + "</script>\n");
        out.write("<script type=\"module\">" + script + "</script>\n</body>\n</html>\n");
    }

    private static void data(ReportChunks chunks, Analysis analysis) throws IOException {
        ReportIndex index = new ReportIndex(analysis);
        UnwindGraph graph = UnwindGraph.of(analysis);
        ReportOverview.write(chunks, index, analysis);
        ReportFlows.write(chunks, index, analysis, graph);
        ReportCode.write(chunks, index, analysis, graph);
        index.write(chunks);
    }

    private static String joined(List<String> names) throws IOException {
        StringBuilder text = new StringBuilder();
        for (String name : names) {
            text.append(resource(FOLDER + name));
        }
        return text.toString();
    }

    /** Normalises line ends as a browser does, so that the content-security hashes match on any checkout. */
    private static String resource(String name) throws IOException {
        try (InputStream in = ReportPage.class.getResourceAsStream(name)) {
            if (in == null) {
                throw new IllegalStateException("the class path lacks " + name);
            }
            return new String(in.readAllBytes(), StandardCharsets.UTF_8).replace("\r\n", "\n");
        }
    }

    private static String hash(String source) {
        try {
            byte[] digest = MessageDigest.getInstance("SHA-256").digest(source.getBytes(StandardCharsets.UTF_8));
            return "'sha256-" + Base64.getEncoder().encodeToString(digest) + "'";
        } catch (NoSuchAlgorithmException everyJavaHasIt) {
            throw new IllegalStateException(everyJavaHasIt);
        }
    }
}
