package dev.shoal.operator.reconcile;

import dev.shoal.control.FleetDriver;
import dev.shoal.operator.certificates.FleetCertificates;
import dev.shoal.operator.rollout.FleetSizer;
import dev.shoal.operator.rollout.ObservedFleet;
import dev.shoal.operator.status.ProgressClock;
import dev.shoal.runtime.tls.MutualTls;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * What the operator keeps in memory for one CacheCluster, from its creation to its deletion: its
 * certificates, its fleet control, its autoscaler and its progress clock.
 */
final class ClusterRuntime implements AutoCloseable {
  private static final Duration ANALYZER_TIMEOUT = Duration.ofSeconds(5);

  private final FleetCertificates certificates;
  private final Function<MutualTls, FleetDriver> driverFactory;
  private final FleetSizer sizer = new FleetSizer();
  private final ProgressClock progress = new ProgressClock();
  private final Instant started = Instant.now();
  private @Nullable FleetDriver driver;
  private boolean closed;

  ClusterRuntime(FleetCertificates certificates, Function<MutualTls, FleetDriver> driverFactory) {
    this.certificates = certificates;
    this.driverFactory = driverFactory;
  }

  FleetCertificates certificates() {
    return certificates;
  }

  ProgressClock progress() {
    return progress;
  }

  FleetSizer sizer() {
    return sizer;
  }

  /**
   * Returns the driver of fleet control, or empty until there is a certificate for it to call the
   * nodes with.
   */
  synchronized Optional<FleetDriver> driver() {
    if (driver == null && !closed) {
      driver = certificates.controlTls().map(driverFactory).orElse(null);
    }
    return Optional.ofNullable(driver);
  }

  /**
   * Whether fleet control has heard from the nodes, and the analyzer has answered or had time to. A
   * status written before that would call a healthy fleet unready after each start of the operator.
   */
  boolean hasInitialStatus(ObservedFleet fleet) {
    boolean waitedEnough =
        fleet.pods().isEmpty() || Instant.now().isAfter(started.plus(ANALYZER_TIMEOUT));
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
