package dev.shoal.operator.apiserver;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.google.common.hash.Hashing;
import dev.shoal.crds.cluster.CacheCluster;
import io.fabric8.kubernetes.api.model.HasMetadata;
import io.fabric8.kubernetes.api.model.Quantity;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.util.Set;

/**
 * Tells whether an object needs to be applied again. The API server adds defaults, so the wanted
 * object never equals the actual one. Two checks take the place of equality. A hash of what was
 * last applied, kept in an annotation, shows a field that is no longer wanted. A comparison of only
 * the wanted fields shows an edit by someone else.
 */
final class AppliedFingerprint {
  private static final String ANNOTATION = CacheCluster.GROUP + "/applied";
  private static final KubernetesSerialization JSON = new KubernetesSerialization();

  private AppliedFingerprint() {}

  static <T extends HasMetadata> T stamped(T wanted) {
    T copy = JSON.clone(wanted);
    copy.getMetadata()
        .getAnnotations()
        .put(
            ANNOTATION,
            Hashing.farmHashFingerprint64().hashString(JSON.asJson(wanted), UTF_8).toString());
    return copy;
  }

  static boolean matches(HasMetadata stamped, HasMetadata actual) {
    return isPartOf(
        JSON.convertValue(stamped, JsonNode.class), JSON.convertValue(actual, JsonNode.class));
  }

  private static boolean isPartOf(JsonNode wanted, JsonNode actual) {
    if (wanted.isObject()) {
      return wanted
          .propertyStream()
          .allMatch(field -> isPartOf(field.getValue(), actual.path(field.getKey())));
    }
    if (wanted.isArray()) {
      return wanted
          .valueStream()
          .allMatch(item -> actual.valueStream().anyMatch(other -> isPartOf(item, other)));
    }
    if (actual.isMissingNode()) {
      // The server leaves out most empty values.
      return Set.of("", "0", "false").contains(wanted.asText());
    }
    return wanted.asText().equals(actual.asText())
        || isSameQuantity(wanted.asText(), actual.asText());
  }

  private static boolean isSameQuantity(String a, String b) {
    try {
      return new Quantity(a).compareTo(new Quantity(b)) == 0;
    } catch (IllegalArgumentException | ArithmeticException e) {
      return false;
    }
  }
}
