package dev.shoal.crds.manifest;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterSpec;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.ObjectMeta;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.List;

/** Reads the one CacheCluster in a YAML or JSON manifest, with the CRD's defaults applied. */
public final class ManifestReader {
  private static final int MAX_BYTES = 3 << 20;
  private static final String KIND = HasMetadata.getKind(CacheCluster.class);
  private static final String API_VERSION = HasMetadata.getApiVersion(CacheCluster.class);

  private ManifestReader() {}

  public static CacheCluster read(Path file) throws InvalidManifestException {
    byte[] bytes;
    try (InputStream in = Files.newInputStream(file)) {
      bytes = in.readNBytes(MAX_BYTES + 1);
    } catch (NoSuchFileException e) {
      throw new InvalidManifestException(file + " does not exist: check the path");
    } catch (IOException e) {
      throw new InvalidManifestException(
          "%s cannot be read (%s): give a YAML file that you may read"
              .formatted(file, e.getMessage()));
    }
    if (bytes.length > MAX_BYTES) {
      throw new InvalidManifestException(file + " is over 3 MiB: give a CacheCluster manifest");
    }
    return parse(file.toString(), bytes);
  }

  public static CacheCluster parse(String yaml) throws InvalidManifestException {
    return parse("The manifest", yaml.getBytes(UTF_8));
  }

  private static CacheCluster parse(String source, byte[] bytes) throws InvalidManifestException {
    ObjectNode document = onlyCluster(source, YamlDocuments.parse(source, bytes));
    if (!document.path("apiVersion").asText().equals(API_VERSION)) {
      throw new InvalidManifestException(
          "%s: no matches for kind \"%s\" in version \"%s\": use apiVersion: %s"
              .formatted(source, KIND, document.path("apiVersion").asText(), API_VERSION));
    }
    JsonNode name = document.path("metadata").path("name");
    if (!name.isTextual() || name.asText().isEmpty()) {
      throw new InvalidManifestException(
          source + ": resource name may not be empty: set metadata.name");
    }
    // The API server ignores the status of a resource that is applied.
    document.remove("status");
    List<String> problems = SchemaNode.ofCacheCluster().admit(document);
    if (!problems.isEmpty()) {
      throw new InvalidManifestException(
          "The %s %s is invalid:%s%s"
              .formatted(
                  KIND, name, problems.size() == 1 ? " " : "\n* ", String.join("\n* ", problems)));
    }
    return convert(source, document);
  }

  private static ObjectNode onlyCluster(String source, List<ObjectNode> documents)
      throws InvalidManifestException {
    List<ObjectNode> clusters =
        documents.stream().filter(document -> document.path("kind").asText().equals(KIND)).toList();
    if (clusters.isEmpty()) {
      throw new InvalidManifestException(
          "%s holds no CacheCluster: it needs a document with apiVersion: %s and kind: %s"
              .formatted(source, API_VERSION, KIND));
    }
    if (clusters.size() > 1) {
      throw new InvalidManifestException(
          "%s holds %d CacheClusters: put the one to run in a file of its own"
              .formatted(source, clusters.size()));
    }
    return clusters.getFirst();
  }

  private static CacheCluster convert(String source, ObjectNode document)
      throws InvalidManifestException {
    KubernetesSerialization json = new KubernetesSerialization();
    try {
      ObjectMeta metadata = json.convertValue(document.get("metadata"), ObjectMeta.class);
      if (!metadata.getAdditionalProperties().isEmpty()) {
        throw new InvalidManifestException(
            "%s: unknown field \"metadata.%s\": check its spelling and indentation"
                .formatted(source, metadata.getAdditionalProperties().keySet().iterator().next()));
      }
      CacheCluster cluster = new CacheCluster();
      cluster.setMetadata(metadata);
      cluster.setSpec(json.convertValue(document.get("spec"), CacheClusterSpec.class));
      return cluster;
    } catch (IllegalArgumentException e) {
      throw new InvalidManifestException(
          "%s holds a value that does not fit its field: %s".formatted(source, e.getMessage()));
    }
  }
}
