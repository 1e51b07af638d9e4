package dev.shoal.e2e;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shoal.e2e.cluster.Installation;
import dev.shoal.e2e.cluster.Namespace;
import java.util.List;
import java.util.stream.Stream;

/** The auction example's program, in a pod of its own. */
record AuctionPod(Namespace namespace, String name) {
  private static final List<String> PROGRAM =
      List.of(
          "java",
          "-Xmx160m",
          "-XX:+UseSerialGC",
          "-XX:TieredStopAtLevel=1",
          "--sun-misc-unsafe-memory-access=allow",
          "-jar",
          "/opt/shoal/lib/shoal-auction.jar");

  static AuctionPod start(Namespace namespace, String name, String... arguments) {
    String command =
        Stream.concat(PROGRAM.stream(), Stream.of(arguments))
            .collect(joining("\", \"", "\"", "\""));
    namespace.apply(
        """
        apiVersion: v1
        kind: Pod
        metadata: {name: %s}
        spec:
          restartPolicy: Never
          enableServiceLinks: false
          securityContext: {runAsNonRoot: true, seccompProfile: {type: RuntimeDefault}}
          containers:
            - name: auction
              image: "%s"
              imagePullPolicy: IfNotPresent
              command: [%s]
              resources: {requests: {cpu: 100m}}
              securityContext: {allowPrivilegeEscalation: false, capabilities: {drop: [ALL]}}
        """
            .formatted(name, Installation.IMAGE, command));
    namespace.waitFor("pod/" + name, "condition=Ready");
    return new AuctionPod(namespace, name);
  }

  /** Visitors who keep coming until they are stopped, or for a quarter of an hour. */
  static AuctionPod traffic(Namespace namespace, String url, String mix) {
    return start(
        namespace,
        "visitors-" + mix,
        "traffic",
        "--url=" + url,
        "--mix=" + mix,
        "--rate=100",
        "--seconds=900",
        "--json");
  }

  /** Stops the traffic, and checks its report. */
  void assertNoRequestFailed() {
    // Unlike deleting the pod, a deadline stops it and leaves its log.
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
