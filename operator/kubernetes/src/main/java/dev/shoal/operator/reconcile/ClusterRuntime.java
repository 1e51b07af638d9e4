package dev.shoal.operator.reconcile;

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
  private final Function<MutualTls, ControlLoop> controlFactory;
  private final FleetSizer sizer = new FleetSizer();
  private final ProgressClock progress = new ProgressClock();
  private final Instant started = Instant.now();
  private @Nullable ControlLoop control;
  private boolean closed;

  ClusterRuntime(FleetCertificates certificates, Function<MutualTls, ControlLoop> controlFactory) {
    this.certificates = certificates;
    this.controlFactory = controlFactory;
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

  /** Returns fleet control, or empty until there is a certificate for it to call the nodes with. */
  synchronized Optional<ControlLoop> control() {
    if (control == null && !closed) {
      control = certificates.controlTls().map(controlFactory).orElse(null);
    }
    return Optional.ofNullable(control);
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
    if (control != null) {
      control.close();
    }
  }
}
