package dev.shoal.spring;

import dev.shoal.client.DatabaseConnections;
import dev.shoal.client.Safeguard;
import dev.shoal.client.Shoal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import javax.sql.DataSource;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.ObjectProvider;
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
 * @param fallbackAddresses Other nodes of the same fleet, to use while the first is away. By
 *     default SHOAL_FALLBACK_ADDRESSES.
 * @param safeguard What a write does while the cache is away. With leases it fails. With database
 *     it closes a gate in the application's database and goes ahead, and no read is stale. With
 *     expiry it goes ahead, and reads can be stale.
 * @param gate The settings of the safeguard named database.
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
    @DefaultValue("false") boolean writeOnly,
    @Nullable List<String> fallbackAddresses,
    @DefaultValue("leases") Safeguard.Kind safeguard,
    @DefaultValue GateSettings gate) {

  /**
   * The gate in the database.
   *
   * @param createTable Whether to create the table shoal_gate if it is missing.
   * @param name Name of the gate's row. Fleets that cache the same database each need their own.
   * @param maxStall How long a write may be held up before it goes ahead behind the gate.
   */
  public record GateSettings(
      @DefaultValue("false") boolean createTable,
      @DefaultValue("default") String name,
      @DefaultValue("4s") Duration maxStall) {}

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

  Shoal connect(ObjectProvider<DataSource> dataSources, @Nullable DatabaseConnections forTheGate) {
    Shoal.Builder client = Shoal.builder().readTimeout(readTimeout).writeTimeout(writeTimeout);
    if (address != null && !address.isBlank()) {
      client.address(address.strip());
    }
    if (tlsDirectory != null && !tlsDirectory.isBlank()) {
      client.tlsDirectory(Path.of(tlsDirectory.strip()));
    }
    if (fallbackAddresses != null) {
      client.fallbackAddresses(
          fallbackAddresses.stream().map(String::strip).filter(it -> !it.isEmpty()).toList());
    }
    return client
        .safeguard(
            switch (safeguard) {
              case LEASES -> Safeguard.leases();
              case EXPIRY -> Safeguard.expiry();
              case DATABASE -> gateIn(dataSources.getIfUnique(), forTheGate);
            })
        .connect();
  }

  private Safeguard gateIn(@Nullable DataSource database, @Nullable DatabaseConnections own) {
    if (database == null) {
      throw new IllegalArgumentException(
          "shoal.safeguard is database, which needs one DataSource bean, or one that is @Primary");
    }
    Safeguard chosen =
        Safeguard.database(own != null ? own : database::getConnection)
            .withGateName(gate.name().strip())
            .withMaxStall(gate.maxStall());
    return gate.createTable() ? chosen.creatingTable() : chosen;
  }

  private static void requireASecond(String name, Duration lifetime) {
    if (lifetime.toSeconds() < 1) {
      throw new IllegalArgumentException(
          "%s is %d ms, but must be at least a second. Write it with a unit, as in 90s, 15m or 1h"
              .formatted(name, lifetime.toMillis()));
    }
  }
}
