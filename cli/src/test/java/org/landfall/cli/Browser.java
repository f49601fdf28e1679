package org.landfall.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.landfall.testing.Binaries;

/** Headless Chromium with a report in it, driven through the DevTools protocol over a pipe. It has no network. */
final class Browser implements AutoCloseable {
    private static final int TIME_LIMIT_MINUTES = 10;
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final String SHOWN = """
            new Promise(function poll(resolve) {
              const view = document.querySelector('main');
              const done = view.dataset.route === location.hash && view.ariaBusy === 'false';
              done ? resolve() : setTimeout(poll, 2, resolve);
            })""";

    private final Path log = Binaries.newFolder().resolve("chromium.log");
    private final Process process;
    private final InputStream replies;
    private final List<String> problems = new ArrayList<>();
    private final List<String> requests = new ArrayList<>();
    private String session = "";
    private int lastId;
    private int loads;

    Browser() {
        try {
            process = new ProcessBuilder(command()).redirectError(log.toFile()).start();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        CompletableFuture.delayedExecutor(TIME_LIMIT_MINUTES, TimeUnit.MINUTES).execute(process::destroyForcibly);
        replies = new BufferedInputStream(process.getInputStream());
        JsonNode target = send("Target.createTarget", Map.of("url", "about:blank"));
        session = send("Target.attachToTarget", Map.of("targetId", target.get("targetId"), "flatten", true))
                .get("sessionId")
                .asText();
        List.of("Page", "Runtime", "Log", "Network").forEach(domain -> send(domain + ".enable", Map.of()));
        send("Emulation.setFocusEmulationEnabled", Map.of("enabled", true));
    }

    /** Chromium speaks on descriptors 3 and 4, which only a shell can give it. */
    private static List<String> command() {
        List<String> command = new ArrayList<>(List.of(
                "sh",
                "-c",
                "exec chromium \"$@\" 3<&0 4>&1 </dev/null >&2",
                "sh",
                "--headless",
                "--remote-debugging-pipe",
                "--window-size=1280,900",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--disable-ipc-flooding-protection",
                "--host-resolver-rules=MAP * ~NOTFOUND",
                "--user-data-dir=" + Binaries.newFolder()));
        if (System.getProperty("user.name").equals("root")) {
            command.add("--no-sandbox");
        }
        return command;
    }

    /** Writes the report of a binary to a new file. */
    static Path reportOf(Path binary) {
        Path report = Binaries.newFolder().resolve("report.html");
        assertThat(Cli.run("report", "--no-debug-info", binary, "-o", report).status())
                .isZero();
        return report;
    }

    /** Loads the page afresh, as a shared link does. */
    void open(Path report, String fragment) {
        load("about:blank");
        problems.clear();
        requests.clear();
        load(report.toUri() + fragment);
        evaluate(SHOWN);
    }

    private void load(String url) {
        int before = loads;
        send("Page.navigate", Map.of("url", url));
        while (loads == before) {
            receive();
        }
    }

    void go(String fragment) {
        act("location.hash = " + quoted(fragment));
    }

    /** Clicks the first element of the selection that has this text in it. */
    void click(String selector, String text) {
        act(all(selector) + ".find(each => each.textContent.includes(" + quoted(text) + ")).click()");
    }

    void back() {
        act("new Promise(resolve => { addEventListener('hashchange', resolve, {once: true}); history.back(); })");
    }

    /** Presses a key, such as {@code j} or {@code Enter}. */
    void press(String key) {
        String text = key.equals("Enter") ? "\r" : key.length() == 1 ? key : "";
        int code = key.equals("Enter") ? '\r' : 0;
        send(
                "Input.dispatchKeyEvent",
                Map.of("type", "keyDown", "key", key, "text", text, "windowsVirtualKeyCode", code));
        send("Input.dispatchKeyEvent", Map.of("type", "keyUp", "key", key));
        evaluate(SHOWN);
    }

    /** Runs a script, and waits for the view that it leads to. */
    void act(String script) {
        evaluate(script);
        evaluate(SHOWN);
    }

    /** Makes every list show all that it has. */
    void expandLists() {
        evaluate("for (let more; (more = document.querySelector('button.more')); ) more.click()");
    }

    /** The text of each element of the selection. */
    List<String> texts(String selector) {
        return strings(all(selector) + ".map(each => each.textContent)");
    }

    List<String> strings(String script) {
        return evaluate(script).valueStream().map(JsonNode::asText).toList();
    }

    static String all(String selector) {
        return "[...document.querySelectorAll(" + quoted(selector) + ")]";
    }

    JsonNode evaluate(String script) {
        JsonNode reply =
                send("Runtime.evaluate", Map.of("expression", script, "awaitPromise", true, "returnByValue", true));
        assertThat(reply.has("exceptionDetails")).as("%s%n%s", script, reply).isFalse();
        return reply.path("result").path("value");
    }

    /** The page's uncaught errors and breaches of its policy, since it was opened. */
    List<String> problems() {
        return problems;
    }

    /** The URLs that were asked for since then. */
    List<String> requests() {
        return requests;
    }

    JsonNode send(String method, Map<String, ?> parameters) {
        Map<String, Object> message = new HashMap<>(Map.of("id", ++lastId, "method", method, "params", parameters));
        if (!session.isEmpty()) {
            message.put("sessionId", session);
        }
        try {
            process.getOutputStream().write(JSON.writeValueAsBytes(message));
            process.getOutputStream().write(0);
            process.getOutputStream().flush();
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
        JsonNode reply = receive();
        while (reply.path("id").asInt() != lastId) {
            reply = receive();
        }
        assertThat(reply.has("error")).as("%s: %s", method, reply).isFalse();
        return reply.get("result");
    }

    private JsonNode receive() {
        try {
            ByteArrayOutputStream bytes = new ByteArrayOutputStream();
            for (int next = replies.read(); next != 0; next = replies.read()) {
                if (next < 0) {
                    throw new AssertionError("chromium ended:\n" + Files.readString(log));
                }
                bytes.write(next);
            }
            JsonNode message = JSON.readTree(bytes.toByteArray());
            note(message.path("method").asText(), message.path("params"));
            return message;
        } catch (IOException failure) {
            throw new UncheckedIOException(failure);
        }
    }

    private void note(String event, JsonNode details) {
        switch (event) {
            case "Page.loadEventFired" -> loads++;
            case "Runtime.exceptionThrown", "Log.entryAdded" -> problems.add(details.toString());
            case "Network.requestWillBeSent" ->
                requests.add(details.at("/request/url").asText());
            default -> {}
        }
    }

    private static String quoted(String text) {
        return JSON.getNodeFactory().textNode(text).toString();
    }

    /** Chromium ends when its pipe does. */
    @Override
    public void close() throws IOException {
        process.getOutputStream().close();
        process.onExit().join();
    }
}
