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

  /** The webhook's Service. Without it no pod gets a sidecar or an attached node. */
  Optional<String> webhook();

  @WithDefault("false")
  boolean jsonLogs();

  /** The port on which the webhook listens. */
  @WithDefault("8443")
  int webhookPort();

  /** Whether the operator's pods use their machine's network. */
  @WithDefault("false")
  boolean hostNetwork();

  /**
   * Whether the operator may watch Kubernetes Nodes, to learn their zones and to drain pods before
   * their machine goes.
   */
  @WithDefault("false")
  boolean watchNodes();

  /** How many fleets may restart at once for a new installation of Shoal. */
  @WithDefault("1")
  int maxConcurrentUpgrades();

  default ShoalImage shoalImage() {
    return new ShoalImage(
        image().name(),
        image().pullPolicy(),
        image().pullSecrets().orElse(List.of()),
        jsonLogs(),
        AotCaches.ofOwnImage());
  }
}
