package dev.shoal.crds.manifest;

import static java.util.stream.Collectors.joining;

import com.fasterxml.jackson.databind.JsonNode;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * Checks a value against the OpenAPI keywords that Shoal's CRDs use, with the same messages as the
 * API server.
 */
final class ValueChecks {
  private ValueChecks() {}

  static Optional<String> check(JsonNode schema, String path, JsonNode value) {
    return type(schema, path, value)
        .or(() -> choice(schema, value))
        .or(() -> range(schema, path, value))
        .or(() -> items(schema, value))
        .or(() -> text(schema, path, value))
        .map(problem -> path + ": " + problem)
        .or(() -> required(schema, path, value));
  }

  private static Optional<String> type(JsonNode schema, String path, JsonNode value) {
    String wanted =
        schema.has("x-kubernetes-int-or-string") ? "integer,string" : schema.path("type").asText();
    String found = typeOf(value);
    return wanted.isEmpty() || wanted.contains(found)
        ? Optional.empty()
        : Optional.of(
            "Invalid value: \"%s\": %s in body must be of type %s: \"%s\""
                .formatted(found, path, wanted, found));
  }

  private static String typeOf(JsonNode value) {
    return value.canConvertToExactIntegral() && value.canConvertToLong()
        ? "integer"
        : value.getNodeType().name().toLowerCase(Locale.ROOT);
  }

  private static Optional<String> choice(JsonNode schema, JsonNode value) {
    JsonNode choices = schema.path("enum");
    return choices.isEmpty() || choices.valueStream().anyMatch(value::equals)
        ? Optional.empty()
        : Optional.of(
            "Unsupported value: %s: supported values: %s"
                .formatted(
                    value, choices.valueStream().map(JsonNode::toString).collect(joining(", "))));
  }

  private static Optional<String> range(JsonNode schema, String path, JsonNode value) {
    String problem = "Invalid value: %s: %s in body should be %s than or equal to %d";
    if (schema.has("minimum") && value.asLong() < schema.get("minimum").asLong()) {
      return Optional.of(problem.formatted(value, path, "greater", schema.get("minimum").asLong()));
    }
    if (schema.has("maximum") && value.asLong() > schema.get("maximum").asLong()) {
      return Optional.of(problem.formatted(value, path, "less", schema.get("maximum").asLong()));
    }
    return Optional.empty();
  }

  private static Optional<String> items(JsonNode schema, JsonNode value) {
    int maxItems = schema.path("maxItems").asInt(Integer.MAX_VALUE);
    return value.size() <= maxItems
        ? Optional.empty()
        : Optional.of("Too many: %d: must have at most %d items".formatted(value.size(), maxItems));
  }

  private static Optional<String> text(JsonNode schema, String path, JsonNode value) {
    if (schema.has("maxLength") && value.asText().length() > schema.get("maxLength").asInt()) {
      return Optional.of(
          "Too long: may not be more than %d bytes".formatted(schema.get("maxLength").asInt()));
    }
    String pattern = schema.path("pattern").asText();
    return !value.isTextual() || Pattern.compile(pattern).matcher(value.asText()).find()
        ? Optional.empty()
        : Optional.of(
            "Invalid value: %s: %s in body should match '%s'".formatted(value, path, pattern));
  }

  private static Optional<String> required(JsonNode schema, String path, JsonNode value) {
    return schema
        .path("required")
        .valueStream()
        .map(JsonNode::asText)
        .filter(field -> !value.has(field))
        .findFirst()
        .map(field -> SchemaNode.pathTo(path, field) + ": Required value");
  }
}
