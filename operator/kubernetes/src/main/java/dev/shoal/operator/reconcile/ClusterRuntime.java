package dev.shoal.operator.reconcile;

import dev.shoal.control.FleetDriver;
import dev.shoal.operator.certificates.FleetCertificates;
import dev.shoal.operator.rollout.FleetSizer;
import dev.shoal.operator.rollout.ObservedFleet;
import dev.shoal.runtime.tls.MutualTls;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the operator keeps in memory for one life of one CacheCluster. */
final class ClusterRuntime implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private final FleetCertificates certificates;
  private final Function<MutualTls, FleetDriver> drivers;
  private final FleetSizer sizing = new FleetSizer();
  private final Instant started = Instant.now();
  private @Nullable FleetDriver driver;
  private boolean closed;

  ClusterRuntime(FleetCertificates certificates, Function<MutualTls, FleetDriver> drivers) {
    this.certificates = certificates;
    this.drivers = drivers;
  }

  FleetCertificates certificates() {
    return certificates;
  }

  FleetSizer sizing() {
    return sizing;
  }

  /** Empty until control has a certificate. */
  synchronized Optional<FleetDriver> driver() {
    if (driver == null && !closed) {
      driver = certificates.controlTls().map(drivers).orElse(null);
    }
    return Optional.ofNullable(driver);
  }

  /** Until then, a status would call a healthy fleet unready after each start of the operator. */
  boolean hasLookedAround(ObservedFleet fleet) {
    boolean waitedEnough = fleet.pods().isEmpty() || Instant.now().isAfter(started.plus(PATIENCE));
    return fleet
        .control()
        .filter(status -> status.analyzer().isPresent() || waitedEnough)
        .isPresent();
  }

  @Override
  public synchronized void close() {
    closed = true;
    if (driver != null) {
      driver.close();
    }
  }
}
