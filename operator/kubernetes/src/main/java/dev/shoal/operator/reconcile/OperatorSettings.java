package dev.shoal.operator.reconcile;

import dev.shoal.operator.children.AotCaches;
import dev.shoal.operator.children.ShoalImage;
import io.smallrye.config.ConfigMapping;
import io.smallrye.config.WithDefault;
import java.util.List;
import java.util.Optional;

/** The operator's settings, which the chart passes in {@code SHOAL_*} variables. */
@ConfigMapping(prefix = "shoal")
public interface OperatorSettings {
  /** The image that fleets run. */
  interface Image {
    String name();

    @WithDefault("IfNotPresent")
    String pullPolicy();

    Optional<List<String>> pullSecrets();
  }

  Image image();

  /** The namespace in which the operator runs. */
  String namespace();

  /** The Lease that its replicas compete for. */
  String lease();

  /** The webhook's Service. Without it no pod gets a sidecar. */
  Optional<String> webhook();

  @WithDefault("false")
  boolean jsonLogs();

  default ShoalImage shoalImage() {
    return new ShoalImage(
        image().name(),
        image().pullPolicy(),
        image().pullSecrets().orElse(List.of()),
        jsonLogs(),
        AotCaches.ofOwnImage());
  }
}
