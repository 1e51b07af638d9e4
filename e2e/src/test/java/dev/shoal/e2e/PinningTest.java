package dev.shoal.e2e;

import static dev.shoal.e2e.cluster.Namespace.eventually;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shoal.e2e.cluster.ChartInstallation;
import dev.shoal.e2e.cluster.Namespace;
import dev.shoal.e2e.cluster.OnKubernetes;
import java.io.IOException;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** One pod that asks for a whole core, under a kubelet that cannot grant it and one that can. */
@Order(6)
class PinningTest {
  @RegisterExtension static final OnKubernetes KUBERNETES = new OnKubernetes();

  private static final String CACHE = "cachecluster/cache";
  private static final Pattern THREAD =
      Pattern.compile("(?s)Name:\\s+([^\\n]*).*?Cpus_allowed_list:\\s+(\\S+)");

  private Namespace namespace;

  @Test
  @Order(1)
  void withoutTheStaticPolicyARequiredNodeStaysOutAndSaysWhy() {
    assumeTrue(ChartInstallation.IS_LOCAL, "only the local cluster's kubelet is known");
    namespace = KUBERNETES.namespace();
    namespace.createFleet(
        "cache", "{replicas: 1, node: {memory: 256Mi, cores: 1, pinning: Required}}");

    eventually(
        "the node's word",
        () -> namespace.condition(CACHE, "Stalled").path("reason").asText(),
        "CoresShared"::equals);

    JsonNode pinned = namespace.condition(CACHE, "CoresPinned");
    assertThat(pinned.get("status").asText()).isEqualTo("False");
    assertThat(pinned.get("message").asText())
        .contains("cpuManagerPolicy: static", "memoryManagerPolicy", "topologyManagerPolicy");
    assertThat(namespace.get("pod/cache-0").at("/status/qosClass").asText())
        .isEqualTo("Guaranteed");
    assertThat(namespace.get(CACHE).at("/status/readyReplicas").asInt()).isZero();
  }

  @Test
  @Order(2)
  void withItTheLoopHasACoreThatNoOtherPodMayUse() throws IOException {
    assumeTrue(ChartInstallation.IS_LOCAL, "only the local cluster's kubelet can be changed");
    KUBERNETES.installation().useStaticCpuPolicy();
    namespace.kubectl("delete", "pod", "cache-0", "--now");

    namespace.waitFor(CACHE, "condition=CoresPinned");
    namespace.waitFor(CACHE, "condition=Ready");

    String message = namespace.condition(CACHE, "CoresPinned").get("message").asText();
    System.out.println(message);
    assertThat(message).contains("NUMA node");
    List<Integer> loop = cpusOf("cache-0", "core");
    assertThat(loop).hasSize(1);
    assertThat(cpusOf(namespace.podOf("analyzer"), "java"))
        .isNotEmpty()
        .doesNotContainAnyElementsOf(loop);
  }

  @Test
  @Order(3)
  @Tag("K18")
  void aLonePodCanBeEvicted() {
    assumeTrue(ChartInstallation.IS_LOCAL, "it needs the pod of the steps before");

    eventually(
        "the budget to allow it",
        () -> namespace.evict("cache-0", true).exitCode(),
        code -> code == 0);
  }

  /**
   * The CPUs on which the kernel lets the pod's threads run, for the threads with this name prefix.
   */
  private List<Integer> cpusOf(String pod, String threads) {
    return THREAD
        .matcher(namespace.peek(pod, "sh", "-c", "cat /proc/1/task/*/status; true"))
        .results()
        .filter(thread -> thread.group(1).startsWith(threads))
        .flatMap(thread -> Stream.of(thread.group(2).split(",")))
        .map(range -> range.split("-"))
        .flatMap(ends ->
            IntStream.rangeClosed(
                    Integer.parseInt(ends[0]), Integer.parseInt(ends[ends.length - 1]))
                .boxed())
        .distinct()
        .toList();
  }
}
