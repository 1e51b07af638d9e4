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
import jakarta.inject.Inject;
import jakarta.inject.Singleton;
import java.time.Duration;
import java.util.UUID;
import java.util.function.IntConsumer;
import org.jboss.logging.Logger;

/**
 * Elects the operator replica that reconciles, by a Kubernetes Lease. Safety does not depend on the
 * election: two leaders at once would still agree on each view, because views are stored by
 * compare-and-set.
 */
@Singleton
final class LeaderElection {
  private static final Logger LOG = Logger.getLogger(LeaderElection.class);

  /**
   * No node fails over while there is no leader, so a dead leader is replaced within 10 seconds.
   * The price is that a leader restarts if the API server is away for longer than the deadline.
   */
  private static final Duration LEASE_DURATION = Duration.ofSeconds(8);

  private static final Duration RENEW_DEADLINE = Duration.ofMillis(7500);
  private static final Duration RETRY_PERIOD = Duration.ofMillis(500);

  private volatile boolean leading;
  private volatile boolean stopping;

  private final KubernetesClient client;
  private final OperatorSettings settings;
  private final String identity;
  private final IntConsumer halt;

  @Inject
  LeaderElection(KubernetesClient client, OperatorSettings settings) {
    this(
        client,
        settings,
        requireNonNullElse(System.getenv("HOSTNAME"), UUID.randomUUID().toString()),
        Runtime.getRuntime()::halt);
  }

  LeaderElection(
      KubernetesClient client, OperatorSettings settings, String identity, IntConsumer halt) {
    this.client = client;
    this.settings = settings;
    this.identity = identity;
    this.halt = halt;
  }

  @Produces
  @Singleton
  @Unremovable
  LeaderElectionConfiguration election() {
    return LeaderElectionConfigurationBuilder.aLeaderElectionConfiguration(settings.lease())
        .withIdentity(identity)
        .withLeaseNamespace(settings.namespace())
        .withLeaseDuration(LEASE_DURATION)
        .withRenewDeadline(RENEW_DEADLINE)
        .withRetryPeriod(RETRY_PERIOD)
        .withLeaderCallbacks(new LeaderCallbacks(() -> leading = true, this::stepDown, _ -> {}))
        .build();
  }

  boolean isLeading() {
    return leading;
  }

  void onShutdown(@Observes @Priority(1) ShutdownEvent event) {
    stopping = true;
  }

  /**
   * Ends the process on losing the Lease, which also stops fleet control. It halts because the
   * Operator SDK's own call of {@code System.exit} would hang if the JVM is already shutting down.
   */
  private void stepDown() {
    try {
      if (stopping) {
        release();
      } else {
        LOG.warn("Lost the Lease, so stopping");
      }
    } finally {
      halt.accept(stopping ? 0 : 1);
    }
  }

  /**
   * Gives up the Lease. The Operator SDK does not, which would leave the next leader waiting until
   * it expires.
   */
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
