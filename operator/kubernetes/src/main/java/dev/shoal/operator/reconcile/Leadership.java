package dev.shoal.operator.reconcile;

import io.fabric8.kubernetes.client.extended.leaderelection.LeaderCallbacks;
import io.javaoperatorsdk.operator.api.config.LeaderElectionConfiguration;
import io.javaoperatorsdk.operator.api.config.LeaderElectionConfigurationBuilder;
import io.quarkus.arc.Unremovable;
import io.quarkus.runtime.ShutdownEvent;
import jakarta.annotation.Priority;
import jakarta.enterprise.event.Observes;
import jakarta.enterprise.inject.Produces;
import jakarta.inject.Singleton;
import java.time.Duration;
import org.jboss.logging.Logger;

/**
 * Only the replica that holds the Lease reconciles. Safety does not rest on it: two at once would
 * still agree on each view, by its compare-and-set.
 */
@Singleton
final class Leadership {
  private static final Logger LOG = Logger.getLogger(Leadership.class);
  private static final Duration LEASE = Duration.ofSeconds(25);
  private static final Duration RENEW_WITHIN = Duration.ofSeconds(20);
  private static final Duration RETRY = Duration.ofSeconds(2);

  private volatile boolean leading;
  private volatile boolean stopping;

  @Produces
  @Singleton
  @Unremovable
  LeaderElectionConfiguration election(OperatorSettings settings) {
    return LeaderElectionConfigurationBuilder.aLeaderElectionConfiguration(settings.lease())
        .withLeaseNamespace(settings.namespace())
        .withLeaseDuration(LEASE)
        .withRenewDeadline(RENEW_WITHIN)
        .withRetryPeriod(RETRY)
        .withLeaderCallbacks(new LeaderCallbacks(() -> leading = true, this::stepDown, _ -> {}))
        .build();
  }

  boolean isLeading() {
    return leading;
  }

  void onShutdown(@Observes @Priority(1) ShutdownEvent event) {
    stopping = true;
  }

  /** Control stops with the process. The SDK's own exit would hang if that is already under way. */
  private void stepDown() {
    LOG.info(stopping ? "Gave up the Lease" : "Lost the Lease, so stopping");
    Runtime.getRuntime().halt(stopping ? 0 : 1);
  }
}
