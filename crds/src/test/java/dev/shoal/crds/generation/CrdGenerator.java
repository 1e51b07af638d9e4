package dev.shoal.crds.generation;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonClassDescription;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.fabric8.crd.generator.annotation.AdditionalPrinterColumn;
import io.fabric8.crdv2.generator.CRDGenerator;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.io.ByteArrayOutputStream;
import java.net.URI;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;
import org.yaml.snakeyaml.DumperOptions;
import org.yaml.snakeyaml.Yaml;

/** Generates a CRD from its Java type. */
final class CrdGenerator {
  private CrdGenerator() {}

  static ObjectNode of(Class<? extends HasMetadata> type) {
    ObjectNode crd = new KubernetesSerialization().unmarshal(generate(type), ObjectNode.class);
    ObjectNode version = (ObjectNode) crd.at("/spec/versions/0");
    orderColumnsAsDeclared(type, version.withArray("additionalPrinterColumns"));
    version
        .withObject("/schema/openAPIV3Schema")
        .put("description", type.getAnnotation(JsonClassDescription.class).value());
    repairRecords(version.at("/schema/openAPIV3Schema"));
    return crd;
  }

  static String yaml(ObjectNode crd) {
    DumperOptions options = new DumperOptions();
    options.setDefaultFlowStyle(DumperOptions.FlowStyle.BLOCK);
    options.setSplitLines(false);
    return "# Generated from the types in crds/ by `make generate`.\n"
        + new Yaml(options).dump(new ObjectMapper().convertValue(crd, Object.class));
  }

  @SuppressWarnings("unchecked") // The generator takes generic varargs.
  private static String generate(Class<? extends HasMetadata> type) {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    new CRDGenerator()
        .customResourceClasses(type)
        .withOutput(
            new CRDGenerator.AbstractCRDOutput<ByteArrayOutputStream>() {
              @Override
              protected ByteArrayOutputStream createStreamFor(String name) {
                return bytes;
              }

              @Override
              public URI crdURI(String name) {
                return URI.create("file:///" + name);
              }
            })
        .generate();
    return bytes.toString(UTF_8);
  }

  /**
   * Given records, the generator lists each rule twice, and writes their primitives' zeros into a
   * default of {@code {}}, where they would hide the fields' own defaults.
   */
  private static void repairRecords(JsonNode schema) {
    if (schema.get("x-kubernetes-validations") instanceof ArrayNode rules) {
      List<JsonNode> distinct = rules.valueStream().distinct().toList();
      rules.removeAll().addAll(distinct);
    }
    if (schema.get("default") instanceof ObjectNode fallback) {
      fallback.removeIf(value -> value.asLong() == 0);
    }
    schema.path("properties").forEach(CrdGenerator::repairRecords);
    schema.optional("items").ifPresent(CrdGenerator::repairRecords);
  }

  /** The generator sorts them by path, which would put the age first. */
  private static void orderColumnsAsDeclared(Class<?> type, ArrayNode columns) {
    List<String> declared =
        Stream.of(type.getAnnotationsByType(AdditionalPrinterColumn.class))
            .map(AdditionalPrinterColumn::name)
            .toList();
    List<JsonNode> ordered =
        columns
            .valueStream()
            .sorted(
                Comparator.comparingInt(column -> declared.indexOf(column.get("name").asText())))
            .toList();
    columns.removeAll().addAll(ordered);
  }
}
