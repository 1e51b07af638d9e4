package dev.shoal.operator.reconcile;

import static java.util.Objects.requireNonNullElse;

import io.fabric8.kubernetes.api.model.coordination.v1.Lease;
import io.fabric8.kubernetes.client.KubernetesClient;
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
import java.util.UUID;
import org.jboss.logging.Logger;

/**
 * Only the replica that holds the Lease reconciles. Safety does not rest on it: two at once would
 * still agree on each view, by its compare-and-set.
 */
@Singleton
final class LeaderElection {
  private static final Logger LOG = Logger.getLogger(LeaderElection.class);
  private static final Duration LEASE = Duration.ofSeconds(25);
  private static final Duration RENEW_WITHIN = Duration.ofSeconds(20);
  private static final Duration RETRY = Duration.ofSeconds(2);

  private volatile boolean leading;
  private volatile boolean stopping;

  private final KubernetesClient client;
  private final OperatorSettings settings;
  private final String identity =
      requireNonNullElse(System.getenv("HOSTNAME"), UUID.randomUUID().toString());

  LeaderElection(KubernetesClient client, OperatorSettings settings) {
    this.client = client;
    this.settings = settings;
  }

  @Produces
  @Singleton
  @Unremovable
  LeaderElectionConfiguration election() {
    return LeaderElectionConfigurationBuilder.aLeaderElectionConfiguration(settings.lease())
        .withIdentity(identity)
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
    try {
      if (stopping) {
        release();
      } else {
        LOG.warn("Lost the Lease, so stopping");
      }
    } finally {
      Runtime.getRuntime().halt(stopping ? 0 : 1);
    }
  }

  /** The SDK would leave the next leader to wait until the Lease has run out. */
  private void release() {
    Lease lease =
        client.leases().inNamespace(settings.namespace()).withName(settings.lease()).get();
    if (lease != null && identity.equals(lease.getSpec().getHolderIdentity())) {
      client
          .resource(
              lease
                  .edit()
                  .editSpec()
                  .withHolderIdentity("")
                  .withLeaseDurationSeconds(1)
                  .endSpec()
                  .build())
          .update();
      LOG.info("Gave up the Lease");
    }
  }
}
