package dev.shoal.operator.reconcile;

import dev.shoal.control.FleetDriver;
import dev.shoal.operator.certificates.FleetCertificates;
import dev.shoal.operator.rollout.Fleet;
import dev.shoal.operator.rollout.Sizing;
import dev.shoal.protocol.trust.Tls;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** What the operator keeps in memory for one life of one CacheCluster. */
final class Tended implements AutoCloseable {
  private static final Duration PATIENCE = Duration.ofSeconds(5);

  private final FleetCertificates certificates;
  private final Function<Tls, FleetDriver> drivers;
  private final Sizing sizing = new Sizing();
  private final Instant started = Instant.now();
  private @Nullable FleetDriver driver;
  private boolean closed;

  Tended(FleetCertificates certificates, Function<Tls, FleetDriver> drivers) {
    this.certificates = certificates;
    this.drivers = drivers;
  }

  FleetCertificates certificates() {
    return certificates;
  }

  Sizing sizing() {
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
  boolean hasLookedAround(Fleet fleet) {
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
