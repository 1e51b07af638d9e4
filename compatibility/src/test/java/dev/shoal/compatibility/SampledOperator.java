package dev.shoal.compatibility;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterStatus;
import dev.shoal.crds.manifest.InvalidManifestException;
import dev.shoal.crds.manifest.ManifestReader;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.client.KubernetesClient;
import io.fabric8.kubernetes.client.dsl.base.PatchContext;
import io.fabric8.kubernetes.client.dsl.base.PatchType;
import io.fabric8.kubernetes.client.server.mock.KubernetesMixedDispatcher;
import io.fabric8.kubernetes.client.server.mock.KubernetesMockServer;
import io.fabric8.mockwebserver.Context;
import io.fabric8.mockwebserver.MockWebServer;
import io.fabric8.mockwebserver.ServerRequest;
import io.fabric8.mockwebserver.ServerResponse;
import java.io.IOException;
import java.net.InetAddress;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import java.util.Queue;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A build's operator, run against a mock API server that holds one CacheCluster. The mock has no
 * server-side apply, so the operator gets as far as the fleet's Secrets, and makes no pods.
 */
final class SampledOperator implements AutoCloseable {
  private static final String NAMESPACE = "web";
  private static final Pattern LISTENING = Pattern.compile("Listening on: (http://[0-9.:]+)");

  /** Held in a field because the logging framework would otherwise forget its level. */
  private static final Logger MOCK_LOG = Logger.getLogger("io.fabric8.mockwebserver");

  private static final String MANIFEST =
      """
      apiVersion: cache.shoal.dev/v1alpha1
      kind: CacheCluster
      metadata: {name: shop, namespace: web}
      spec: {replicas: 1}
      """;
  private static final String STATUS =
      """
      {"replicas": 1, "readyReplicas": 1, "conditions": [{"type": "Ready", "status": "True"}]}
      """;
  private static final String ALL_RIGHTS =
      """
      {"apiVersion": "authorization.k8s.io/v1", "kind": "SelfSubjectRulesReview",
       "status": {"resourceRules": [{"apiGroups": ["*"], "resources": ["*"], "verbs": ["*"]}]}}
      """;

  private final KubernetesMockServer apiServer;
  private final KubernetesClient client;
  private final Path log;
  private final Process process;

  SampledOperator(BuiltCheckout build, Path directory)
      throws IOException, InvalidManifestException {
    MOCK_LOG.setLevel(Level.WARNING);
    Map<ServerRequest, Queue<ServerResponse>> responses = new HashMap<>();
    apiServer =
        new KubernetesMockServer(
            new Context(),
            new MockWebServer(),
            responses,
            new KubernetesMixedDispatcher(responses),
            /* useHttps= */ false);
    apiServer.init(InetAddress.getLoopbackAddress(), 0);
    apiServer
        .expect()
        .post()
        .withPath("/apis/authorization.k8s.io/v1/selfsubjectrulesreviews")
        .andReturn(201, ALL_RIGHTS)
        .always();
    client = apiServer.createClient();
    CacheCluster cluster = ManifestReader.parse(MANIFEST);
    cluster.setStatus(
        client.getKubernetesSerialization().unmarshal(STATUS, CacheClusterStatus.class));
    client.resource(cluster).create();

    // With these the operator finds no real cluster, and resolves none of the fleet's host names.
    Path noHosts = Files.createFile(directory.resolve("hosts"));
    log = directory.resolve("operator.log");
    ProcessBuilder builder =
        new ProcessBuilder(
            build
                .command(
                    "operator/quarkus-run.jar",
                    "-Djdk.net.hosts.file=" + noHosts,
                    "-Dkubernetes.disable.autoConfig=true",
                    "-Dquarkus.kubernetes-client.api-server-url=http://127.0.0.1:"
                        + apiServer.getPort(),
                    "-Dquarkus.http.host=127.0.0.1",
                    "-Dquarkus.http.port=0")
                .toList());
    builder.environment().clear();
    builder
        .environment()
        .putAll(
            Map.of("SHOAL_NAMESPACE", NAMESPACE, "SHOAL_LEASE", "shoal", "SHOAL_IMAGE_NAME", "x"));
    process = builder.redirectErrorStream(true).redirectOutput(log.toFile()).start();
  }

  /** Waits until the operator has made the fleet's certificates, and so has metrics about it. */
  URI adminPort() throws IOException {
    await("the operator's port")
        .atMost(ShoalCommandRunner.TIMEOUT)
        .until(() -> !process.isAlive() || LISTENING.matcher(Files.readString(log)).find());
    Matcher listening = LISTENING.matcher(Files.readString(log));
    assertThat(listening.find())
        .withFailMessage("The operator did not start:%n%s", Files.readString(log))
        .isTrue();
    // The operator writes the Secrets first, so anything else that it writes shows they are done.
    await("the operator's first pass")
        .atMost(ShoalCommandRunner.TIMEOUT)
        .pollInterval(Duration.ofMillis(10))
        .until(
            apiServer::takeRequest,
            request ->
                request.getMethod().equals("PATCH") && !request.getPath().contains("/leases"));
    return URI.create(listening.group(1));
  }

  /** Sets fields of {@code spec.tls}, and returns the authority's Secret once it has the key. */
  Secret authoritySecret(String tlsJson, String key) {
    client
        .resources(CacheCluster.class)
        .inNamespace(NAMESPACE)
        .withName("shop")
        .patch(PatchContext.of(PatchType.JSON_MERGE), "{\"spec\":{\"tls\":" + tlsJson + "}}");
    return await("the key " + key + " in the authority's Secret")
        .atMost(ShoalCommandRunner.TIMEOUT)
        .pollInterval(Duration.ofMillis(200))
        .until(
            () -> client.secrets().inNamespace(NAMESPACE).withName("shop-authority").get(),
            secret -> secret != null && secret.getData().containsKey(key));
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
    client.close();
    apiServer.destroy();
  }
}
