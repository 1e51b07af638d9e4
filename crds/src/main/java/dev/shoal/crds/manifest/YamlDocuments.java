package dev.shoal.crds.manifest;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.ByteArrayInputStream;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.List;
import org.yaml.snakeyaml.LoaderOptions;
import org.yaml.snakeyaml.Yaml;
import org.yaml.snakeyaml.constructor.SafeConstructor;
import org.yaml.snakeyaml.error.MarkedYAMLException;
import org.yaml.snakeyaml.error.YAMLException;

/** Parses YAML 1.1, as kubectl does, in UTF-8 or in UTF-16 with a byte-order mark. */
final class YamlDocuments {
  private static final ObjectMapper JSON = new ObjectMapper();

  private YamlDocuments() {}

  /**
   * Returns the documents that are mappings. A Kubernetes {@code List} is replaced by its items.
   */
  static List<ObjectNode> parse(String source, byte[] bytes) throws InvalidManifestException {
    List<ObjectNode> documents = new ArrayList<>();
    try {
      for (Object document : new Yaml(new JsonValues()).loadAll(new ByteArrayInputStream(bytes))) {
        collect(JSON.valueToTree(document), documents);
      }
    } catch (MarkedYAMLException e) {
      throw new InvalidManifestException(
          "%s is not valid YAML at line %d: %s"
              .formatted(source, e.getProblemMark().getLine() + 1, e.getProblem()));
    } catch (YAMLException | IllegalArgumentException e) {
      throw new InvalidManifestException(
          e.getCause() instanceof CharacterCodingException
              ? source + " is not UTF-8 text: save it as UTF-8"
              : "%s is not valid YAML (%s): save it as YAML in UTF-8"
                  .formatted(source, e.getMessage()));
    }
    return documents;
  }

  private static void collect(JsonNode document, List<ObjectNode> documents) {
    if (document.path("kind").asText().equals("List")) {
      document.path("items").forEach(item -> collect(item, documents));
    } else if (document instanceof ObjectNode mapping) {
      documents.add(mapping);
    }
  }

  /** Constructs only the types that JSON has, so that a YAML date stays a string. */
  private static final class JsonValues extends SafeConstructor {
    JsonValues() {
      super(options());
      yamlConstructors.put(org.yaml.snakeyaml.nodes.Tag.TIMESTAMP, new ConstructYamlStr());
    }

    private static LoaderOptions options() {
      LoaderOptions options = new LoaderOptions();
      options.setWarnOnDuplicateKeys(false);
      return options;
    }
  }
}
