package dev.shoal.crds.manifest;

import static java.util.Objects.requireNonNull;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.google.common.base.Suppliers;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;

/**
 * One node of a CRD's OpenAPI schema. It validates a value in the same steps as the API server:
 * apply defaults, look for unknown fields, check each value, and only then run the CEL rules.
 */
record SchemaNode(JsonNode json) {
  private static final Supplier<SchemaNode> CACHE_CLUSTER =
      Suppliers.memoize(() -> load("cacheclusters.yaml"));

  static SchemaNode ofCacheCluster() {
    return CACHE_CLUSTER.get();
  }

  /** Fills in the document's defaults, and returns what is wrong with it. */
  List<String> admit(ObjectNode document) {
    List<String> problems = new ArrayList<>();
    visit("", document, (schema, _, value) -> schema.applyDefaults(value));
    visit(
        "",
        document,
        (schema, path, value) -> problems.addAll(UnknownFields.in(schema.json, path, value)));
    visit(
        "",
        document,
        (schema, path, value) ->
            ValueChecks.check(schema.json, path, value).ifPresent(problems::add));
    if (problems.isEmpty()) {
      visit(
          "",
          document,
          (schema, path, value) -> problems.addAll(CelRules.check(schema.json, path, value)));
    }
    return problems;
  }

  private void applyDefaults(JsonNode value) {
    if (value instanceof ObjectNode object) {
      object
          .properties()
          .removeIf(field -> field.getValue().isNull() && child(field.getKey()).isPresent());
      for (Map.Entry<String, JsonNode> property : json.path("properties").properties()) {
        if (!object.has(property.getKey()) && property.getValue().has("default")) {
          object.set(property.getKey(), property.getValue().get("default").deepCopy());
        }
      }
    }
  }

  private void visit(String path, JsonNode value, Visitor visitor) {
    visitor.visit(this, path, value);
    if (value.isArray() && json.has("items")) {
      for (int i = 0; i < value.size(); i++) {
        new SchemaNode(json.get("items")).visit(path + "[" + i + "]", value.get(i), visitor);
      }
    }
    for (Map.Entry<String, JsonNode> field : value.properties()) {
      child(field.getKey())
          .ifPresent(
              schema -> schema.visit(pathTo(path, field.getKey()), field.getValue(), visitor));
    }
  }

  private Optional<SchemaNode> child(String field) {
    return json.path("properties")
        .optional(field)
        .or(() -> json.optional("additionalProperties"))
        .map(SchemaNode::new);
  }

  static String pathTo(String parent, String field) {
    return parent.isEmpty() ? field : parent + "." + field;
  }

  private static SchemaNode load(String definition) {
    try (InputStream in = requireNonNull(SchemaNode.class.getResourceAsStream(definition))) {
      JsonNode crd = YamlDocuments.parse(definition, in.readAllBytes()).getFirst();
      return new SchemaNode(crd.at("/spec/versions/0/schema/openAPIV3Schema"));
    } catch (IOException | InvalidManifestException e) {
      throw new IllegalStateException("The built-in CRD cannot be read", e);
    }
  }

  private interface Visitor {
    void visit(SchemaNode schema, String path, JsonNode value);
  }
}
