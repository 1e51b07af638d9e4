package dev.shoal.authority;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shoal.runtime.tls.CertificateRole;
import dev.shoal.runtime.tls.CertificateSubject;
import dev.shoal.runtime.tls.PemCredentials;
import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Tag;
import org.junit.jupiter.api.Test;

@Tag("K19")
class AuthorityRotationTest {
  private static final Duration LIFETIME = Duration.ofHours(15);
  private static final Duration OVERLAP = Duration.ofHours(3);
  private static final RenewalPolicy OWN =
      new RenewalPolicy(Optional.empty(), 1, LIFETIME, OVERLAP);
  private static final CertificateAuthority.Identity NODE =
      new CertificateAuthority.Identity(
          new CertificateSubject("web/shop", CertificateRole.NODE), List.of("shop.web.svc"));

  private Instant now = Instant.parse("2030-01-01T00:00:00Z");
  private AuthorityRotation rotation = AuthorityRotation.start(OWN, now);
  private final List<PemCredentials> hourly =
      new ArrayList<>(List.of(rotation.renew(Optional.empty(), NODE, LIFETIME, now)));

  @Test
  void certificatesAndTheAuthorityAreRenewedWithNoGapInTrust() {
    CertificateAuthority first = rotation.signer().authority();

    run(OWN, 115);

    assertThat(rotation.trusted()).hasSize(1).doesNotContain(first.certificate());
    assertThat(hourly.stream().map(PemCredentials::chain).distinct().count()).isBetween(11L, 14L);
  }

  @Test
  void theUsersAuthorityTakesOverAndIsGivenUpAgain() {
    CertificateAuthority given = CertificateAuthority.create(now, Duration.ofDays(365));

    run(new RenewalPolicy(Optional.of(given), 1, LIFETIME, OVERLAP), 7);
    assertThat(rotation.trusted()).containsExactly(given.certificate());

    run(OWN, 7);
    assertThat(rotation.trusted()).hasSize(1).doesNotContain(given.certificate());
  }

  @Test
  void aChangeOfMindInTheMiddleBreaksNothing() {
    for (int revision : List.of(2, 3, 1, 4, 4, 5)) {
      run(new RenewalPolicy(Optional.empty(), revision, LIFETIME, OVERLAP), 2);
    }
    run(new RenewalPolicy(Optional.empty(), 5, LIFETIME, OVERLAP), 12);

    assertThat(rotation.signer().revision()).isEqualTo(5);
    assertThat(rotation.isChanging()).isFalse();
  }

  @Test
  void aSuccessorThatNobodyWasToldOfDoesNotSign() {
    RenewalPolicy second = new RenewalPolicy(Optional.empty(), 2, LIFETIME, OVERLAP);
    AuthorityRotation announced = rotation.next(second, true, now);

    assertThat(announced.isFollowedBy(hourly.getLast())).isFalse();
    assertThat(announced.next(second, false, now.plus(OVERLAP)).signer())
        .isEqualTo(rotation.signer());
  }

  @Test
  void damagedCredentialsAreReplaced() {
    PemCredentials good = hourly.getLast();
    PemCredentials damaged = new PemCredentials(good.chain(), "rubbish", good.authorities());

    assertThat(rotation.renew(Optional.of(good), NODE, LIFETIME, now)).isEqualTo(good);
    assertThat(rotation.renew(Optional.of(damaged), NODE, LIFETIME, now).key())
        .contains("PRIVATE KEY");
  }

  @Test
  void anAuthoritySavedOnWindowsIsRead() {
    Map<String, String> files = rotation.files();
    UnaryOperator<String> saved = name -> "\uFEFF" + files.get(name).replace("\n", " \r\n");

    assertThat(
            CertificateAuthority.read(saved.apply("tls.crt"), saved.apply("tls.key")).certificate())
        .isEqualTo(rotation.trusted().getFirst());
  }

  @Test
  void whatIsNoAuthorityIsRefusedWithTheReason() {
    PemCredentials leaf = hourly.getLast();

    assertThatThrownBy(() -> CertificateAuthority.read(leaf.chain(), leaf.key()))
        .hasMessageContaining("lacks CA:TRUE");
    assertThatThrownBy(() -> CertificateAuthority.read(leaf.authorities(), leaf.key()))
        .hasMessageContaining("is not the key of");
    assertThatThrownBy(() -> CertificateAuthority.read(leaf.authorities(), ""))
        .hasMessageContaining("holds no unencrypted private key");
  }

  /**
   * Each hour the state is stored and read back, and the files of the last three hours must agree.
   */
  private void run(RenewalPolicy policy, int hours) {
    for (int hour = 0; hour < hours; hour++) {
      now = now.plus(Duration.ofHours(1));
      rotation =
          AuthorityRotation.of(
              rotation.next(policy, rotation.isFollowedBy(hourly.getLast()), now).files());
      PemCredentials latest = rotation.renew(Optional.of(hourly.getLast()), NODE, LIFETIME, now);
      for (PemCredentials lagging : hourly.subList(Math.max(0, hourly.size() - 3), hourly.size())) {
        assertAccepts(lagging, latest);
        assertAccepts(latest, lagging);
      }
      hourly.add(latest);
    }
  }

  private void assertAccepts(PemCredentials judge, PemCredentials shown) {
    X509Certificate certificate = PemCodec.certificates(shown.chain()).getFirst();
    assertThat(certificate.getNotAfter().toInstant()).isAfter(now);
    assertThat(PemCodec.certificates(judge.authorities()))
        .map(X509Certificate::getSubjectX500Principal)
        .contains(certificate.getIssuerX500Principal());
  }
}
