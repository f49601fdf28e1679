package org.landfall.output;

import java.io.IOException;
import java.io.Writer;
import java.util.List;
import javax.xml.stream.XMLOutputFactory;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamWriter;

/** Streams one GraphML graph, with a line for each node and edge. */
public final class GraphMl {
    /** Declares an attribute. Its owner is {@code node}, {@code edge} or {@code all}. */
    public record Key(String name, String owner, String type) {}

    private interface Markup {
        void write() throws XMLStreamException;
    }

    private final XMLStreamWriter xml;

    public GraphMl(Writer out, String name, List<Key> keys) throws IOException {
        try {
            xml = XMLOutputFactory.newDefaultFactory().createXMLStreamWriter(out);
        } catch (XMLStreamException problem) {
            throw new IOException(problem);
        }
        line(() -> xml.writeStartDocument("UTF-8", "1.0"));
        line(() -> open("graphml", "xmlns", "http://graphml.graphdrawing.org/xmlns"));
        for (Key key : keys) {
            line(() -> {
                xml.writeEmptyElement("key");
                attributes("id", key.name(), "for", key.owner(), "attr.name", key.name(), "attr.type", key.type());
            });
        }
        line(() -> open("graph", "id", name, "edgedefault", "directed"));
    }

    /** {@code data} is each key followed by its value. An empty value is left out. */
    public void node(String id, String... data) throws IOException {
        line(() -> {
            open("node", "id", id);
            close(data);
        });
    }

    public void edge(String from, String to, String... data) throws IOException {
        line(() -> {
            open("edge", "source", from, "target", to);
            close(data);
        });
    }

    public void end() throws IOException {
        line(xml::writeEndElement);
        line(xml::writeEndElement);
    }

    private void open(String element, String... attributes) throws XMLStreamException {
        xml.writeStartElement(element);
        attributes(attributes);
    }

    /** XML cannot hold most control characters even as references, so they are spelled out as for a terminal. */
    private void attributes(String... pairs) throws XMLStreamException {
        for (int index = 0; index < pairs.length; index += 2) {
            xml.writeAttribute(pairs[index], Escapes.forTerminal(pairs[index + 1]));
        }
    }

    private void close(String... data) throws XMLStreamException {
        for (int index = 0; index < data.length; index += 2) {
            if (!data[index + 1].isEmpty()) {
                open("data", "key", data[index]);
                xml.writeCharacters(Escapes.forTerminal(data[index + 1]));
                xml.writeEndElement();
            }
        }
        xml.writeEndElement();
    }

    /** Unwraps an I/O error, so that the caller can tell a full disk from a closed pipe. */
    private void line(Markup markup) throws IOException {
        try {
            markup.write();
            xml.writeCharacters("\n");
        } catch (XMLStreamException problem) {
            throw problem.getCause() instanceof IOException cause ? cause : new IOException(problem);
        }
    }
}
