package dev.shoal.operator.children;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.common.hash.Hashing;
import dev.shoal.crds.cluster.CacheCluster;
import io.fabric8.kubernetes.api.model.Container;
import io.fabric8.kubernetes.api.model.PodTemplateSpec;
import io.fabric8.kubernetes.api.model.PodTemplateSpecBuilder;
import io.fabric8.kubernetes.client.utils.KubernetesSerialization;
import java.util.List;

/**
 * Annotations on a fleet pod's template, by which a roll-out tells what kind of change separates a
 * pod from the latest template.
 */
public final class TemplateHashes {
  /** A hash of what the operator's installation decides, such as Shoal's image. */
  public static final String INSTALLATION = CacheCluster.GROUP + "/installation-hash";

  /** A hash of the whole template except for the application's image. */
  public static final String WITHOUT_IMAGE = CacheCluster.GROUP + "/hash-without-image";

  private static final KubernetesSerialization JSON = new KubernetesSerialization();

  private TemplateHashes() {}

  static PodTemplateSpec addTo(PodTemplateSpec template, ShoalImage image) {
    PodTemplateSpecBuilder stamped = template.edit();
    stamped
        .editMetadata()
        .addToAnnotations(
            INSTALLATION,
            hash(List.of(image.name(), image.pullPolicy(), image.pullSecrets(), image.jsonLogs())))
        .endMetadata();
    PodTemplateSpec withoutImage = JSON.clone(template);
    for (Container container : withoutImage.getSpec().getContainers()) {
      if (container.getName().equals(ChildNames.APPLICATION_CONTAINER)) {
        container.setImage(null);
        stamped.editMetadata().addToAnnotations(WITHOUT_IMAGE, hash(withoutImage)).endMetadata();
      }
    }
    return stamped.build();
  }

  private static String hash(Object value) {
    return Hashing.farmHashFingerprint64().hashString(JSON.asJson(value), UTF_8).toString();
  }
}
