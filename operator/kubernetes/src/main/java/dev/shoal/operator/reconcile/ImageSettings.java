package dev.shoal.operator.reconcile;

import io.smallrye.config.ConfigMapping;
import io.smallrye.config.WithDefault;
import java.util.List;
import java.util.Optional;

/** The image that fleets run, as the chart passes it in {@code SHOAL_IMAGE_*}. */
@ConfigMapping(prefix = "shoal.image")
public interface ImageSettings {
  String name();

  @WithDefault("IfNotPresent")
  String pullPolicy();

  Optional<List<String>> pullSecrets();
}
