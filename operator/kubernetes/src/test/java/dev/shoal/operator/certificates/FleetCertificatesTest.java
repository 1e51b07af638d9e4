package dev.shoal.operator.certificates;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shoal.authority.AuthorityRotation;
import dev.shoal.authority.CertificateAuthority;
import dev.shoal.authority.PemCodec;
import dev.shoal.authority.RenewalPolicy;
import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.operator.ClusterFixtures;
import dev.shoal.operator.FakeApiServer;
import dev.shoal.operator.status.ConditionReason;
import io.fabric8.kubernetes.api.model.Secret;
import io.fabric8.kubernetes.api.model.SecretBuilder;
import io.fabric8.kubernetes.client.KubernetesClientException;
import java.net.HttpURLConnection;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

@Tag("K19")
class FleetCertificatesTest {
  private static final List<String> SUBJECT_SECRETS =
      List.of("shop-node-tls", "shop-analyzer-tls", "shop-attached-tls", "shop-client-tls");

  @RegisterExtension final FakeApiServer api = new FakeApiServer();

  private Instant now = ClusterFixtures.NOW;
  private CacheCluster cluster;
  private FleetCertificates certificates;

  @BeforeEach
  void createCluster() {
    cluster = api.createCluster("{}");
    certificates = new FleetCertificates(api.client());
  }

  @Test
  void eachRoleGetsASecretUnderOneAuthorityWhoseKeyNoneOfThemHolds() {
    assertThat(certificates.controlTls()).isEmpty();

    assertThat(reconcile()).isEmpty();

    assertThat(SUBJECT_SECRETS)
        .allSatisfy(name -> {
          assertThat(secret(name).getType()).isEqualTo("kubernetes.io/tls");
          assertThat(secret(name).hasOwnerReferenceFor(cluster)).isTrue();
          assertThat(file(name, "ca.crt")).isEqualTo(file("shop-authority", "tls.crt"));
          assertThat(secret(name).getData())
              .doesNotContainValue(secret("shop-authority").getData().get("tls.key"));
        });
    assertThat(certificates.controlTls()).isPresent();
    assertThat(certificates.expiry()).contains(now.plus(Duration.ofDays(90)));
  }

  @Test
  @Tag("K8")
  void aNewLeaderWritesNothingUntilTwoThirdsOfALifetimeHavePassed() {
    reconcile();
    String first = file("shop-node-tls", "tls.key");
    certificates = new FleetCertificates(api.client());
    api.takeWrites();

    reconcileAfter(Duration.ofDays(59));
    assertThat(api.takeWrites()).isEmpty();

    reconcileAfter(Duration.ofDays(2));
    assertThat(api.takeWrites()).hasSameSizeAs(SUBJECT_SECRETS);
    assertThat(file("shop-node-tls", "tls.key")).isNotEqualTo(first);
    assertThat(certificates.expiry()).contains(now.plus(Duration.ofDays(90)));
  }

  @Test
  void aDeletedSecretReturnsAtTheNextCheck() {
    reconcile();
    api.object(Secret.class, "shop-node-tls").delete();

    reconcileAfter(Duration.ofSeconds(59));
    assertThat(api.object(Secret.class, "shop-node-tls").get()).isNull();

    reconcileAfter(Duration.ofSeconds(1));
    assertThat(file("shop-node-tls", "ca.crt")).isEqualTo(file("shop-client-tls", "ca.crt"));
  }

  @Test
  void aNewAuthorityIsTrustedBeforeItSignsAndTheOldOneAfterwards() {
    reconcile();
    X509Certificate old = trusted().getFirst();

    setTls("{authorityRevision: 2}");
    reconcile();
    assertThat(trusted()).hasSize(2);
    assertNodesAreSignedBy(old);
    X509Certificate next = trusted().getLast();

    reconcileAfter(Duration.ofHours(1));
    assertThat(trusted()).containsExactlyInAnyOrder(old, next);
    assertNodesAreSignedBy(next);

    reconcileAfter(Duration.ofHours(1));
    assertThat(trusted()).containsExactly(next);
  }

  @Test
  void aNewAuthorityDoesNotSignWhileASecretHasMissedIt() {
    reconcile();
    X509Certificate old = trusted().getFirst();
    Map<String, String> before = secret("shop-client-tls").getData();
    setTls("{authorityRevision: 2}");
    reconcile();
    api.edit(Secret.class, "shop-client-tls", secret -> secret.setData(before));

    reconcileAfter(Duration.ofHours(1));

    assertNodesAreSignedBy(old);
    assertThat(trusted()).hasSize(2);
  }

  @Test
  void theUsersAuthorityIsAwaitedAndGoesOnSigningIfItsSecretIsLost() {
    setTls("{authoritySecret: own}");
    assertThat(reconcile()).get().asString().contains("Secret own does not exist");
    assertThat(certificates.controlTls()).isEmpty();

    X509Certificate own = createAuthority("own", Duration.ofDays(365));
    assertThat(reconcileAfter(Duration.ofSeconds(5))).isEmpty();
    assertNodesAreSignedBy(own);

    api.object(Secret.class, "own").delete();
    assertThat(reconcileAfter(Duration.ofDays(61)))
        .get()
        .asString()
        .contains("Secret own does not exist");
    assertThat(trusted()).containsExactly(own);
    assertThat(certificates.expiry()).contains(now.plus(Duration.ofDays(90)));
  }

  @Test
  void anExpiredAuthorityOfTheUsersIsRefused() {
    createAuthority("own", Duration.ofDays(1));
    setTls("{authoritySecret: own}");

    assertThat(reconcileAfter(Duration.ofDays(2)))
        .get()
        .asString()
        .contains("In Secret own, tls.crt expired");
  }

  @Test
  void aDamagedAuthorityIsReportedAndNotReplaced() {
    reconcile();
    api.edit(Secret.class, "shop-authority", secret -> secret.getData().remove("tls.key"));
    api.takeWrites();

    assertThat(reconcileAfter(Duration.ofMinutes(1)))
        .get()
        .asString()
        .contains("Secret shop-authority is damaged");
    assertThat(api.takeWrites()).isEmpty();
  }

  @Test
  void aSecretThatIsSomeoneElsesIsNotOverwritten() {
    createAuthority("shop-node-tls", Duration.ofDays(1));
    api.takeWrites();

    assertThat(reconcile()).get().asString().contains("Secret shop-node-tls exists and is not");
    assertThat(api.takeWrites()).isEmpty();
  }

  @Test
  void aForbiddenSecretIsReportedButAConflictIsLeftToTheRetry() {
    api.refuse("/secrets", HttpURLConnection.HTTP_CONFLICT);
    assertThatThrownBy(this::reconcile).isInstanceOf(KubernetesClientException.class);

    api.refuse("/secrets", HttpURLConnection.HTTP_FORBIDDEN);
    assertThat(reconcile()).map(ConditionReason::reason).contains("Refused");
  }

  @Test
  void aMalformedHostNameIsReportedAndTheOthersAreCertified() throws Exception {
    setTls("{dnsNames: [cache.example.com, 'no name']}");

    assertThat(reconcile()).get().asString().contains("'no name'");
    assertThat(nodeCertificate().getSubjectAlternativeNames())
        .map(name -> String.valueOf(name.getLast()))
        .contains("cache.example.com", "shop-nodes.web.svc")
        .doesNotContain("no name");
  }

  @Test
  @Tag("O16")
  void anOrphanedAuthorityIsTakenBackUnlessTheCacheClusterIsBeingDeleted() {
    reconcile();
    api.orphan(Secret.class, "shop-authority");
    reconcileAfter(Duration.ofMinutes(1));
    assertThat(secret("shop-authority").hasOwnerReferenceFor(cluster)).isTrue();

    api.orphan(Secret.class, "shop-authority");
    api.object(CacheCluster.class, "shop").delete();
    reconcileAfter(Duration.ofMinutes(1));
    assertThat(secret("shop-authority").getMetadata().getOwnerReferences()).isEmpty();
  }

  private Optional<ConditionReason> reconcile() {
    return certificates.reconcile(cluster, now);
  }

  private Optional<ConditionReason> reconcileAfter(Duration time) {
    now = now.plus(time);
    return reconcile();
  }

  private void setTls(String tls) {
    cluster.setSpec(ClusterFixtures.cluster("{tls: " + tls + "}").getSpec());
  }

  private X509Certificate createAuthority(String name, Duration lifetime) {
    CertificateAuthority authority = CertificateAuthority.create(now, lifetime);
    Map<String, String> files =
        AuthorityRotation.start(
                new RenewalPolicy(Optional.of(authority), 1, lifetime, lifetime), now)
            .files();
    SecretBuilder secret =
        new SecretBuilder().withNewMetadata().withName(name).withNamespace("web").endMetadata();
    for (String file : List.of("tls.crt", "tls.key")) {
      secret.addToData(file, Base64.getEncoder().encodeToString(files.get(file).getBytes(UTF_8)));
    }
    api.client().resource(secret.build()).create();
    return authority.certificate();
  }

  private void assertNodesAreSignedBy(X509Certificate authority) {
    assertThat(nodeCertificate().getIssuerX500Principal())
        .isEqualTo(authority.getSubjectX500Principal());
  }

  private X509Certificate nodeCertificate() {
    return PemCodec.certificates(file("shop-node-tls", "tls.crt")).getFirst();
  }

  private List<X509Certificate> trusted() {
    return PemCodec.certificates(file("shop-client-tls", "ca.crt"));
  }

  private String file(String secret, String name) {
    return new String(Base64.getDecoder().decode(secret(secret).getData().get(name)), UTF_8);
  }

  private Secret secret(String name) {
    return api.object(Secret.class, name).require();
  }
}
