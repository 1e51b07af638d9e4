package dev.shoal.operator.reconcile;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shoal.operator.FakeApiServer;
import dev.shoal.operator.TestSettings;
import io.fabric8.kubernetes.api.model.coordination.v1.Lease;
import io.fabric8.kubernetes.client.KubernetesClientException;
import io.fabric8.kubernetes.client.dsl.Resource;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderCallbacks;
import io.fabric8.kubernetes.client.extended.leaderelection.LeaderElectionConfigBuilder;
import io.fabric8.kubernetes.client.extended.leaderelection.resourcelock.LeaseLock;
import io.javaoperatorsdk.operator.api.config.LeaderElectionConfiguration;
import io.quarkus.runtime.ShutdownEvent;
import java.net.HttpURLConnection;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

class LeaderElectionTest {
  @RegisterExtension final FakeApiServer api = new FakeApiServer();

  private final List<Integer> exitCodes = new CopyOnWriteArrayList<>();
  private final List<CompletableFuture<?>> electors = new ArrayList<>();

  @AfterEach
  void stopElectors() {
    electors.forEach(elector -> elector.cancel(true));
  }

  @Test
  void aLeaderThatShutsDownHandsTheLeaseToTheNextReplica() {
    LeaderElection first = leader("first");
    LeaderElection second = replica("second");

    first.onShutdown(new ShutdownEvent());
    electors.getFirst().cancel(true);

    assertThat(exitCodes).containsExactly(0);
    assertThat(lease().getSpec().getHolderIdentity()).isEmpty();
    assertThat(lease().getSpec().getLeaseDurationSeconds()).isOne();
    assertThat(second.isLeading()).isFalse();
    startElector(second);
    FakeApiServer.await().until(second::isLeading);
  }

  @Test
  @Tag("C16")
  void aLeaderWhoseLeaseIsTakenStopsWithAnError() {
    leader("first");

    api.edit(leaseResource(), lease -> lease.getSpec().setHolderIdentity("second"));

    FakeApiServer.await().until(() -> !exitCodes.isEmpty());
    assertThat(exitCodes).containsExactly(1);
    assertThat(lease().getSpec().getHolderIdentity()).isEqualTo("second");
  }

  @Test
  void aReplicaThatShutsDownLeavesAnothersLeaseAlone() {
    leader("first");
    LeaderElection second = replica("second");

    second.onShutdown(new ShutdownEvent());
    callbacksOf(second).onStopLeading();

    assertThat(exitCodes).containsExactly(0);
    assertThat(lease().getSpec().getHolderIdentity()).isEqualTo("first");
  }

  @Test
  void aLeaderStopsEvenIfItCannotGiveTheLeaseUp() {
    LeaderElection first = replica("first");
    api.refuse("/leases", HttpURLConnection.HTTP_FORBIDDEN);

    first.onShutdown(new ShutdownEvent());

    assertThatThrownBy(callbacksOf(first)::onStopLeading)
        .isInstanceOf(KubernetesClientException.class);
    assertThat(exitCodes).containsExactly(0);
  }

  private LeaderElection replica(String name) {
    return new LeaderElection(api.client(), TestSettings.WITHOUT_WEBHOOK, name, exitCodes::add);
  }

  private LeaderElection leader(String name) {
    LeaderElection replica = replica(name);
    startElector(replica);
    FakeApiServer.await().until(replica::isLeading);
    return replica;
  }

  /** Runs Fabric8's elector with the replica's configuration, as the Operator SDK does. */
  private void startElector(LeaderElection replica) {
    LeaderElectionConfiguration election = replica.election();
    electors.add(
        api.client()
            .leaderElector()
            .withConfig(
                new LeaderElectionConfigBuilder()
                    .withName(election.getLeaseName())
                    .withLock(
                        new LeaseLock(
                            election.getLeaseNamespace().orElseThrow(),
                            election.getLeaseName(),
                            election.getIdentity().orElseThrow()))
                    .withLeaseDuration(election.getLeaseDuration())
                    .withRenewDeadline(election.getRenewDeadline())
                    .withRetryPeriod(election.getRetryPeriod())
                    .withLeaderCallbacks(callbacksOf(replica))
                    .build())
            .build()
            .start());
  }

  private static LeaderCallbacks callbacksOf(LeaderElection replica) {
    return replica.election().getLeaderCallbacks().orElseThrow();
  }

  private Lease lease() {
    return leaseResource().require();
  }

  private Resource<Lease> leaseResource() {
    return api.client().leases().inNamespace("shoal-system").withName("shoal");
  }
}
