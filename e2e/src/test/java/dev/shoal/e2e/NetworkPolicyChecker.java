package dev.shoal.e2e;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import dev.shoal.e2e.cluster.Namespace;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.IntStream;

/**
 * Checks the connections that pods really have against the NetworkPolicies, since the test
 * cluster's network does not enforce those.
 */
record NetworkPolicyChecker(Namespace namespace) {
  /** The labels that {@link #NARROW_SPEC} admits. */
  static final Map<String, String> CLIENT_LABELS = Map.of("a", "b");

  /** A spec under which only the rules that Shoal adds admit a caller that lacks those labels. */
  static final String NARROW_SPEC =
      "networkPolicy: {clients: [{podSelector: {matchLabels: {a: b}}}], monitors: [{podSelector: {matchLabels: {a: b}}}]}";

  private static final String LISTENING = "0A";

  /**
   * Checks that the policy lets in each pod that is calling this one, and lists them as "PORT
   * role".
   */
  Set<String> assertAllowed(String pod, String policyName) {
    JsonNode policy = namespace.get("networkpolicy/" + policyName).get("spec");
    assertThat(
            selects(policy.get("podSelector"), namespace.get("pod/" + pod).at("/metadata/labels")))
        .isTrue();
    List<String[]> sockets =
        namespace
            .peek(pod, "cat", "/proc/net/tcp", "/proc/net/tcp6")
            .lines()
            .map(line -> line.strip().split("[ :]+"))
            .filter(fields -> fields[0].matches("[0-9]+"))
            .toList();
    Set<String> ports =
        sockets.stream()
            .filter(fields -> fields[5].equals(LISTENING))
            .map(fields -> fields[2])
            .collect(toSet());
    JsonNode pods =
        namespace
            .get("pods", "--all-namespaces", "--field-selector=status.phase=Running")
            .get("items");

    Set<String> seen = new TreeSet<>();
    for (String[] socket : sockets) {
      for (JsonNode caller : pods) {
        if (ports.contains(socket[2])
            && caller.at("/status/podIP").asText().equals(ipv4(socket[3]))) {
          int port = Integer.parseInt(socket[2], 16);
          String name = caller.at("/metadata/name").asText();
          assertThat(allows(policy, port, caller))
              .as("%s is let in to port %d of %s", name, port, pod)
              .isTrue();
          seen.add(
              port + " " + caller.at("/metadata/labels/app.kubernetes.io~1component").asText(name));
        }
      }
    }
    return seen;
  }

  boolean wouldAllow(String policyName, int port, String pod) {
    return allows(
        namespace.get("networkpolicy/" + policyName).get("spec"),
        port,
        namespace.get("pod/" + pod));
  }

  private boolean allows(JsonNode policy, int port, JsonNode caller) {
    return policy
        .get("ingress")
        .valueStream()
        .filter(rule ->
            rule.get("ports").valueStream().anyMatch(open -> open.get("port").asInt() == port))
        .anyMatch(rule ->
            !rule.has("from")
                || rule.get("from").valueStream().anyMatch(peer -> isPeer(peer, caller)));
  }

  private boolean isPeer(JsonNode peer, JsonNode caller) {
    String home = caller.at("/metadata/namespace").asText();
    return selects(peer.path("podSelector"), caller.at("/metadata/labels"))
        && (peer.has("namespaceSelector")
            ? selects(
                peer.get("namespaceSelector"),
                namespace.get("namespace/" + home).at("/metadata/labels"))
            : home.equals(namespace.name()));
  }

  private static boolean selects(JsonNode selector, JsonNode labels) {
    return selector
        .path("matchLabels")
        .propertyStream()
        .allMatch(label -> label.getValue().equals(labels.get(label.getKey())));
  }

  /**
   * Decodes an address from /proc/net/tcp, whose last four hex bytes are the IPv4 address reversed.
   */
  private static String ipv4(String hex) {
    return IntStream.rangeClosed(1, 4)
        .mapToObj(i ->
            String.valueOf(
                HexFormat.fromHexDigits(hex, hex.length() - 2 * i, hex.length() - 2 * i + 2)))
        .collect(joining("."));
  }
}
