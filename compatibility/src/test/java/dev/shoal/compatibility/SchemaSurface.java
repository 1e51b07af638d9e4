package dev.shoal.compatibility;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.dataformat.yaml.YAMLMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Set;

/** The two areas that JSON Schema describes: the CRDs, and the chart's values. */
final class SchemaSurface {
  static final YAMLMapper YAML = new YAMLMapper();

  /** The keywords that are not copied as they are. */
  private static final Set<String> NOT_COPIED =
      Set.of(
          "description", "properties", "items", "additionalProperties", "x-kubernetes-validations");

  private SchemaSurface() {}

  static PublicSurface ofCrds(BuiltCheckout build) throws IOException {
    PublicSurface surface = new PublicSurface();
    for (Path file :
        BuiltCheckout.files(build.root().resolve("charts/shoal/definitions"), "*.yaml")) {
      JsonNode crd = YAML.readTree(file.toFile()).get("spec");
      String kind = crd.at("/names/kind").asText();
      surface
          .element(kind)
          .put("group", crd.get("group").asText())
          .put("scope", crd.get("scope").asText())
          .setAll((ObjectNode) crd.get("names"));
      for (JsonNode version : crd.get("versions")) {
        String name = kind + "/" + version.get("name").asText();
        surface.element(name).set("served", version.get("served"));
        version
            .path("subresources")
            .forEachEntry((subresource, paths) ->
                surface.element(name + "/" + subresource).setAll((ObjectNode) paths));
        addSchema(surface, name, version.at("/schema/openAPIV3Schema"));
      }
    }
    return surface;
  }

  static PublicSurface ofChart(BuiltCheckout build) throws IOException {
    Path chart = build.root().resolve("charts/shoal");
    PublicSurface surface = new PublicSurface();
    addSchema(
        surface,
        "values",
        PublicSurface.JSON.readTree(chart.resolve("values.schema.json").toFile()));
    addDefaults(surface, "values", YAML.readTree(chart.resolve("values.yaml").toFile()));
    return surface;
  }

  private static void addSchema(PublicSurface surface, String path, JsonNode schema) {
    ObjectNode element = surface.element(path);
    schema.forEachEntry((keyword, value) -> {
      if (!NOT_COPIED.contains(keyword)) {
        element.set(keyword, value);
      }
    });
    for (JsonNode validation : schema.path("x-kubernetes-validations")) {
      element.withArray("rules").add(validation.get("rule"));
    }
    schema
        .path("properties")
        .forEachEntry((name, field) -> addSchema(surface, path + "." + name, field));
    if (schema.has("items")) {
      addSchema(surface, path + "[]", schema.get("items"));
    }
    JsonNode others = schema.path("additionalProperties");
    if (others.isObject()) {
      addSchema(surface, path + ".*", others);
    } else if (!others.asBoolean(true)) {
      element.put("closed", true);
    }
  }

  private static void addDefaults(PublicSurface surface, String path, JsonNode value) {
    if (value.isObject() && !value.isEmpty()) {
      value.forEachEntry((name, child) -> addDefaults(surface, path + "." + name, child));
    } else {
      surface.element(path).set("default", value);
    }
  }
}
