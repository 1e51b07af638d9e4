package dev.shoal.e2e;

import static dev.shoal.e2e.cluster.Namespace.eventually;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shoal.e2e.cluster.Namespace;
import dev.shoal.e2e.cluster.OnKubernetes;
import java.time.Duration;
import java.time.Instant;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Checks autoscaling with a working set larger than the fleet's memory, and then with no load. */
@Order(5)
class AutoscalingTest {
  @RegisterExtension static final OnKubernetes KUBERNETES = new OnKubernetes();

  private static final String CACHE = "cachecluster/cache";
  private static final int VALUE_BYTES = 20_000;
  private static final Duration MIN_CHURN = Duration.ofMinutes(2);

  private Namespace namespace;
  private WorkloadPod workload;
  private Instant loadedAt;

  @Test
  @Order(1)
  void missesThatMemoryWouldCureGrowTheFleet() {
    namespace = KUBERNETES.namespace();
    namespace.createFleet(
        "cache",
        """
        {replicas: 1, node: {memory: 256Mi}, warmUpSeconds: 3, planning: {strategy: None},
         autoscaling: {minReplicas: 1, maxReplicas: 2, targetCpuPercent: 100, targetHitPercent: 90, scaleUpSeconds: 5, scaleDownSeconds: 600}}\
        """);
    namespace.waitFor(CACHE, "condition=Ready");
    long keys = (long) (1.5 * metric("cache-0", "shoal_node_capacity_bytes") / VALUE_BYTES);

    workload = WorkloadPod.start(namespace, "cache", keys, VALUE_BYTES, 1, 1000);
    loadedAt = Instant.now();

    assertStep(2, "HitRatio");
    eventually(
        "the target to be met",
        () -> namespace.get(CACHE).at("/status/reads/missPercent").asInt(100),
        misses -> misses <= 10);
  }

  @Test
  @Order(2)
  void busyLoopsGrowItUpToItsMaximum() {
    // How busy the loops are depends on the machine, so the target is set well below what they do.
    double before = loopSeconds();
    long start = System.nanoTime();
    workload.assertSoundAfter(5);
    double busyPercent = 100 * (loopSeconds() - before) / ((System.nanoTime() - start) / 1e9);

    namespace.patch(
        CACHE,
        "spec: {autoscaling: {minReplicas: 2, maxReplicas: 3, targetHitPercent: null, targetCpuPercent: %d}}"
            .formatted(Math.max(1, (int) (busyPercent / 5))));

    assertStep(3, "Cpu");
    namespace.waitFor(CACHE, "condition=ScalingLimited");
    assertThat(namespace.condition(CACHE, "ScalingLimited").path("reason").asText())
        .isEqualTo("AtMaximum");
  }

  @Test
  @Order(3)
  @Tag("K15")
  void aFullNodeThatIsOverwrittenForMinutesIsNotKilled() {
    eventually(
        "minutes of writes",
        () -> workload.assertSoundAfter(1),
        _ -> Instant.now().isAfter(loadedAt.plus(MIN_CHURN)));

    assertThat(metric("cache-0", "shoal_node_writes_total") * VALUE_BYTES)
        .isGreaterThan(1.5 * metric("cache-0", "shoal_node_capacity_bytes"));
    assertThat(namespace.get("pods", "cache-0", "cache-1").findValues("restartCount"))
        .hasSize(2)
        .allMatch(count -> count.asInt() == 0);
  }

  @Test
  @Order(4)
  @Tag("K12")
  void quietShrinksItAndTheSpecWasNeverWritten() {
    workload.stop();
    namespace.patch(CACHE, "spec: {autoscaling: {scaleDownSeconds: 5}}");

    assertStep(2, "Surplus");

    assertThat(namespace.get(CACHE).at("/spec/replicas").asInt()).isOne();
    assertThat(namespace.get(CACHE).at("/metadata/generation").asInt())
        .as("one creation and two patches")
        .isEqualTo(3);
  }

  private void assertStep(int replicas, String reason) {
    JsonNode step =
        eventually(
                replicas + " pods",
                () -> namespace.get(CACHE).get("status"),
                status ->
                    status.get("replicas").asInt() == replicas
                        && status.get("readyReplicas").asInt() == replicas)
            .get("autoscaling");
    System.out.println(step);
    assertThat(step.get("reason").asText()).isEqualTo(reason);
    assertThat(namespace.kubectl("events", "--for=" + CACHE))
        .contains(step.get("message").asText());
  }

  private double loopSeconds() {
    return Stream.of("cache-0", "cache-1")
        .mapToDouble(pod -> metric(pod, "shoal_node_loop_cpu_seconds_total"))
        .sum();
  }

  private double metric(String pod, String name) {
    return Namespace.sum(namespace.metrics(pod, 7401), name);
  }
}
