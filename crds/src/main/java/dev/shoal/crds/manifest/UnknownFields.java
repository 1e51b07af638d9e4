package dev.shoal.crds.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * Finds the fields of a manifest that its schema lacks. Each message lists the fields that are
 * allowed there.
 */
final class UnknownFields {
  private static final Set<String> OF_EVERY_RESOURCE = Set.of("apiVersion", "kind", "metadata");

  private UnknownFields() {}

  static List<String> in(JsonNode schema, String path, JsonNode value) {
    if (!schema.has("properties")) {
      return List.of();
    }
    Set<String> known = new TreeSet<>(path.isEmpty() ? OF_EVERY_RESOURCE : Set.of());
    schema.get("properties").fieldNames().forEachRemaining(known::add);
    return value
        .propertyStream()
        .map(Map.Entry::getKey)
        .filter(field -> !known.contains(field))
        .map(field ->
            "unknown field \"%s\"; the fields here are %s"
                .formatted(SchemaNode.pathTo(path, field), String.join(", ", known)))
        .toList();
  }
}
