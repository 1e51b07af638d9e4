package dev.shoal.compatibility;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * What a build offers to its users in one area: named elements, such as flags or fields, each with
 * properties, such as a type or a default. {@link SurfaceComparison} says how those may change.
 */
record PublicSurface(SortedMap<String, ObjectNode> elements) {
  static final ObjectMapper JSON = new ObjectMapper();

  PublicSurface() {
    this(new TreeMap<>());
  }

  static PublicSurface read(Path file) throws IOException {
    return parse(Files.readString(file));
  }

  static PublicSurface parse(String text) throws IOException {
    PublicSurface surface = new PublicSurface();
    JSON.readTree(text)
        .forEachEntry((name, properties) -> surface.element(name).setAll((ObjectNode) properties));
    return surface;
  }

  /** Returns the element's properties, and adds the element if it is new. */
  ObjectNode element(String name) {
    return elements.computeIfAbsent(name, _ -> JSON.createObjectNode());
  }

  /** JSON with one element on each line, so that two baselines are easy to compare. */
  String toText() {
    return elements.entrySet().stream()
        .map(element -> JSON.valueToTree(element.getKey()) + ": " + element.getValue())
        .collect(joining(",\n", "{\n", "\n}\n"));
  }
}
