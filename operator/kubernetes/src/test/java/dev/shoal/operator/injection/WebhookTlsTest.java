package dev.shoal.operator.injection;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.shoal.authority.PemCodec;
import dev.shoal.operator.ClusterFixtures;
import dev.shoal.operator.FakeApiServer;
import dev.shoal.operator.TestSettings;
import dev.shoal.operator.reconcile.CacheClusterCache;
import dev.shoal.runtime.tls.PemCredentials;
import io.fabric8.kubernetes.api.model.admissionregistration.v1.MutatingWebhookConfiguration;
import io.fabric8.kubernetes.api.model.admissionregistration.v1.MutatingWebhookConfigurationBuilder;
import io.vertx.core.Vertx;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.security.KeyStore;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Optional;
import javax.net.ssl.SSLContext;
import javax.net.ssl.TrustManagerFactory;
import org.eclipse.microprofile.health.HealthCheckResponse;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Checks the webhook's certificate, and that the server shows it to the API server. */
@Tag("K19")
class WebhookTlsTest {
  @RegisterExtension final FakeApiServer api = new FakeApiServer();

  @BeforeEach
  void installTheChart() {
    api.client()
        .resource(
            new MutatingWebhookConfigurationBuilder()
                .withNewMetadata()
                .withName("hook.shoal-system")
                .endMetadata()
                .addNewWebhook()
                .withName("inject")
                .withNewClientConfig()
                .endClientConfig()
                .endWebhook()
                .addNewWebhook()
                .withName("attach")
                .withNewClientConfig()
                .endClientConfig()
                .endWebhook()
                .build())
        .create();
  }

  @Test
  void replicasShareOneCertificateThatEveryWebhookTrusts() {
    PemCredentials first = reconcile(ClusterFixtures.NOW);
    api.takeWrites();

    assertThat(reconcile(ClusterFixtures.NOW.plusSeconds(20))).isEqualTo(first);
    assertThat(api.takeWrites()).isEmpty();
    assertThat(bundles()).containsExactly(first.authorities(), first.authorities());
  }

  @Test
  void theBundleTrustsTheNextAuthorityBeforeThatSigns() {
    PemCredentials first = reconcile(ClusterFixtures.NOW);

    PemCredentials renewed = reconcile(ClusterFixtures.NOW.plus(Duration.ofDays(601)));

    assertThat(renewed.chain()).isNotEqualTo(first.chain());
    assertThat(PemCodec.certificates(renewed.authorities())).hasSize(2);
    assertThat(bundles()).containsOnly(renewed.authorities());
  }

  @Test
  void theServerIsReadyOnceItAnswersUnderTheCertificateThatTheBundleTrusts() throws Exception {
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      port = free.getLocalPort();
    }
    api.createCluster("{}");
    Vertx vertx = Vertx.vertx();
    WebhookServer server =
        new WebhookServer(
            api.client(),
            vertx,
            new TestSettings(Optional.of("hook"), port),
            new CacheClusterCache());
    try {
      FakeApiServer.await().until(() -> server.call().getStatus() == HealthCheckResponse.Status.UP);
      String review =
          """
          {"request": {"namespace": "web", "object": {
            "metadata": {"labels": {"cache.shoal.dev/attach": "shop"}},
            "spec": {"containers": [{"name": "app"}]}}}}
          """;

      assertThat(post(port, "/attach", review)).contains(" 200 ", "\"allowed\":true", "JSONPatch");
      assertThat(post(port, "/inject", "{")).contains(" 400 ", "this is not JSON");
    } finally {
      server.stop();
      vertx.close();
    }
  }

  /** Calls the webhook as a client that trusts only the configuration's bundle. */
  private String post(int port, String path, String body) throws Exception {
    KeyStore authorities = KeyStore.getInstance(KeyStore.getDefaultType());
    authorities.load(null, null);
    authorities.setCertificateEntry(
        "bundle", PemCodec.certificates(bundles().getFirst()).getFirst());
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(authorities);
    SSLContext tls = SSLContext.getInstance("TLS");
    tls.init(null, trust.getTrustManagers(), null);
    try (Socket socket =
        tls.getSocketFactory().createSocket(InetAddress.getLoopbackAddress(), port)) {
      socket.setSoTimeout(60_000);
      String request =
          "POST %s HTTP/1.0\r\nContent-Length: %d\r\n\r\n%s".formatted(path, body.length(), body);
      socket.getOutputStream().write(request.getBytes(UTF_8));
      return new String(socket.getInputStream().readAllBytes(), UTF_8);
    }
  }

  private PemCredentials reconcile(Instant now) {
    return new WebhookCertificate(api.client(), "shoal-system", "hook").reconcile(now);
  }

  private List<String> bundles() {
    return api
        .client()
        .resources(MutatingWebhookConfiguration.class)
        .withName("hook.shoal-system")
        .require()
        .getWebhooks()
        .stream()
        .map(hook ->
            new String(Base64.getDecoder().decode(hook.getClientConfig().getCaBundle()), UTF_8))
        .toList();
  }
}
