package dev.shoal.spring;

import dev.shoal.client.Shoal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.springframework.boot.context.properties.ConfigurationProperties;
import org.springframework.boot.context.properties.bind.DefaultValue;

/**
 * The settings under {@code shoal}. None is needed in a pod beside a node or a sidecar.
 *
 * @param enabled Whether to use Shoal. Without it, Spring's caches are in the application's own
 *     memory and Hibernate has no second-level cache.
 * @param address A node or sidecar, as host:port. By default SHOAL_ADDRESS, or else localhost:7400.
 * @param tlsDirectory Folder with the fleet's client Secret, to reach a node in another pod. By
 *     default SHOAL_TLS_DIR.
 * @param readTimeout How long a read waits for the cache before it counts as a miss.
 * @param writeTimeout How long each call of a write waits for the cache before it fails.
 * @param prefix Name that keeps this application's entries apart from others' in the same fleet.
 * @param allowedClasses Classes outside the application's packages that cached values may hold,
 *     such as org.example.Money or org.example.model.**.
 * @param lifetime How long an entry is kept.
 * @param lifetimes How long the entries of each of Spring's caches are kept, by the cache's name.
 * @param writeOnly Whether to invalidate only, and read and store nothing. Set it for the roll-out
 *     during which other replicas do not yet use Shoal.
 */
@ConfigurationProperties("shoal")
public record ShoalProperties(
    @DefaultValue("true") boolean enabled,
    @Nullable String address,
    @Nullable String tlsDirectory,
    @DefaultValue("1s") Duration readTimeout,
    @DefaultValue("10s") Duration writeTimeout,
    @DefaultValue("") String prefix,
    @DefaultValue List<String> allowedClasses,
    @DefaultValue("1h") Duration lifetime,
    @DefaultValue Map<String, Duration> lifetimes,
    @DefaultValue("false") boolean writeOnly) {

  public ShoalProperties {
    requireASecond("shoal.lifetime", lifetime);
    lifetimes.forEach((cache, each) -> requireASecond("shoal.lifetimes." + cache, each));
    prefix = prefix.strip();
    allowedClasses =
        allowedClasses.stream().map(String::strip).filter(name -> !name.isEmpty()).toList();
  }

  Duration lifetimeOf(String cache) {
    return lifetimes.getOrDefault(cache, lifetime);
  }

  Shoal connect() {
    Shoal.Builder client = Shoal.builder().readTimeout(readTimeout).writeTimeout(writeTimeout);
    if (address != null && !address.isBlank()) {
      client.address(address.strip());
    }
    if (tlsDirectory != null && !tlsDirectory.isBlank()) {
      client.tlsDirectory(Path.of(tlsDirectory.strip()));
    }
    return client.connect();
  }

  private static void requireASecond(String name, Duration lifetime) {
    if (lifetime.toSeconds() < 1) {
      throw new IllegalArgumentException(
          "%s is %d ms, but must be at least a second. Write it with a unit, as in 90s, 15m or 1h"
              .formatted(name, lifetime.toMillis()));
    }
  }
}
