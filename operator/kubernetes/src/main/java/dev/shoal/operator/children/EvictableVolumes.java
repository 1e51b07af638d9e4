package dev.shoal.operator.children;

import java.util.Map;

/**
 * Tells cluster-autoscaler that Shoal's scratch volume holds nothing worth keeping. It does not
 * remove a machine on which a pod has an {@code emptyDir} on disk, unless this annotation lists the
 * volume. Volumes in memory, such as the node's store, do not hold it back.
 */
public final class EvictableVolumes {
  public static final String ANNOTATION =
      "cluster-autoscaler.kubernetes.io/safe-to-evict-local-volumes";

  private EvictableVolumes() {}

  /**
   * Returns the annotation's value for a pod with these annotations, keeping the user's volumes.
   */
  public static String valueFor(Map<String, String> annotations) {
    String given = annotations.getOrDefault(ANNOTATION, "");
    return given.isEmpty()
        ? PodTemplates.SCRATCH_VOLUME
        : given + "," + PodTemplates.SCRATCH_VOLUME;
  }
}
