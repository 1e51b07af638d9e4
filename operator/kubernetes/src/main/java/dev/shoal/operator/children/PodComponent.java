package dev.shoal.operator.children;

import io.fabric8.kubernetes.api.model.Pod;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/**
 * The two kinds of pod that a CacheCluster has. Their labels must never change, because the
 * selector of a StatefulSet or Deployment is immutable.
 */
public enum PodComponent {
  FLEET,
  ANALYZER;

  private static final String LABEL = "app.kubernetes.io/component";

  public Map<String, String> selector(ChildNames names) {
    return new TreeMap<>(Map.of(ChildOwnership.CLUSTER_LABEL, names.cluster(), LABEL, label()));
  }

  public boolean includes(Pod pod) {
    return label().equals(pod.getMetadata().getLabels().get(LABEL));
  }

  private String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
