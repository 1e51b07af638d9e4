package dev.shoal.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shoal.e2e.cluster.Namespace;
import java.util.stream.Stream;

/** The auction example's program, in a pod of its own. */
record AuctionPod(Namespace namespace, String name) {
  static AuctionPod start(Namespace namespace, JavaPod pod, String... arguments) {
    pod.run(
        namespace,
        Stream.concat(Stream.of("-jar", "/opt/shoal/lib/shoal-auction.jar"), Stream.of(arguments)));
    return new AuctionPod(namespace, pod.name());
  }

  /** Visitors who keep coming until they are stopped, or for a quarter of an hour. */
  static AuctionPod traffic(Namespace namespace, String url, String mix) {
    return start(
        namespace,
        new JavaPod("visitors-" + mix),
        "traffic",
        "--url=" + url,
        "--mix=" + mix,
        "--rate=100",
        "--seconds=900",
        "--json");
  }

  /** Stops the traffic, and checks its report. */
  void assertNoRequestFailed() {
    // A deadline stops the pod and keeps its log, which deleting the pod would not.
    namespace.patch("pod/" + name, "spec: {activeDeadlineSeconds: 1}");
    namespace.waitFor("pod/" + name, "jsonpath={.status.containerStatuses[0].state.terminated}");
    String log = namespace.kubectl("logs", name);
    System.out.print(name + ": " + log);
    JsonNode report =
        Namespace.json(log.lines().filter(line -> line.startsWith("{")).findAny().orElse(log));
    assertThat(report.path("requests").asInt()).as(log).isPositive();
    assertThat(report.path("failed").asInt(-1)).as(log).isZero();
    namespace.kubectl("delete", "pod", name);
  }
}
