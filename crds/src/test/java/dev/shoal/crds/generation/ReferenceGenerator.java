package dev.shoal.crds.generation;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.util.Map;

/** Writes the API reference from the CRDs' schemas. */
final class ReferenceGenerator {
  /** Fields of Kubernetes' own types have no descriptions, and are left to its reference. */
  private static final String DESCRIPTION = "description";

  private ReferenceGenerator() {}

  static String of(ObjectNode... definitions) {
    StringBuilder page =
        new StringBuilder(
            """
            # API reference

            <!-- Generated from the types in crds/ by `make generate`. -->

            Both resources are namespaced, with `apiVersion: cache.shoal.dev/v1alpha1`. `kubectl explain` shows the
            same descriptions. [Troubleshooting](troubleshooting.md#conditions) explains the conditions.
            """);
    for (ObjectNode definition : definitions) {
      JsonNode schema = definition.at("/spec/versions/0/schema/openAPIV3Schema");
      page.append(
          "\n## %s\n\n%s\n"
              .formatted(
                  definition.at("/spec/names/kind").asText(), schema.get(DESCRIPTION).asText()));
      page.append("\n| Field | Values | Default | Meaning |\n|---|---|---|---|\n");
      appendRows(page, "spec", schema.at("/properties/spec"));
      appendRows(page, "status", schema.at("/properties/status"));
    }
    return page.toString();
  }

  private static void appendRows(StringBuilder page, String parent, JsonNode schema) {
    for (Map.Entry<String, JsonNode> property : schema.path("properties").properties()) {
      JsonNode field = property.getValue();
      if (field.has(DESCRIPTION)) {
        String path = parent + "." + property.getKey();
        JsonNode fallback = field.path("default");
        page.append(
            "| `%s` | %s | %s | %s |\n"
                .formatted(
                    path,
                    values(field),
                    fallback.isValueNode() ? "`" + fallback.asText() + "`" : "",
                    field.get(DESCRIPTION).asText()));
        appendRows(page, path, field);
        appendRows(page, path + "[]", field.path("items"));
      }
    }
  }

  private static String values(JsonNode field) {
    if (field.has("enum")) {
      return field
          .get("enum")
          .valueStream()
          .map(choice -> "`" + choice.asText() + "`")
          .collect(joining(", "));
    }
    if (field.has("maximum")) {
      return field.get("minimum").asLong() + " to " + field.get("maximum").asLong();
    }
    return field.path("type").asText("quantity");
  }
}
