package dev.shoal.authority;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.shoal.protocol.trust.Credentials;
import dev.shoal.protocol.trust.Role;
import dev.shoal.protocol.trust.Subject;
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
class SuccessionTest {
  private static final Duration LIFETIME = Duration.ofHours(30);
  private static final Duration OVERLAP = Duration.ofHours(3);
  private static final Renewal OWN = new Renewal(Optional.empty(), 1, LIFETIME, OVERLAP);
  private static final Authority.Holder NODE =
      new Authority.Holder(new Subject("web/shop", Role.NODE), List.of("shop.web.svc"));

  private Instant now = Instant.parse("2030-01-01T00:00:00Z");
  private Succession succession = Succession.start(OWN, now);
  private final List<Credentials> hourly =
      new ArrayList<>(List.of(succession.renew(Optional.empty(), NODE, LIFETIME, now)));

  @Test
  void certificatesAndTheAuthorityAreRenewedWithNoGapInTrust() {
    Authority first = succession.signer().authority();

    run(OWN, 230);

    assertThat(succession.trusted()).hasSize(1).doesNotContain(first.certificate());
    assertThat(hourly.stream().map(Credentials::chain).distinct().count()).isBetween(11L, 14L);
  }

  @Test
  void theUsersAuthorityTakesOverAndIsGivenUpAgain() {
    Authority given = Authority.create(now, Duration.ofDays(365));

    run(new Renewal(Optional.of(given), 1, LIFETIME, OVERLAP), 7);
    assertThat(succession.trusted()).containsExactly(given.certificate());

    run(OWN, 7);
    assertThat(succession.trusted()).hasSize(1).doesNotContain(given.certificate());
  }

  @Test
  void aChangeOfMindInTheMiddleBreaksNothing() {
    for (int revision : List.of(2, 3, 1, 4, 4, 5)) {
      run(new Renewal(Optional.empty(), revision, LIFETIME, OVERLAP), 2);
    }
    run(new Renewal(Optional.empty(), 5, LIFETIME, OVERLAP), 12);

    assertThat(succession.signer().revision()).isEqualTo(5);
    assertThat(succession.isChanging()).isFalse();
  }

  @Test
  void anHeirThatNobodyWasToldOfDoesNotSign() {
    Renewal second = new Renewal(Optional.empty(), 2, LIFETIME, OVERLAP);
    Succession announced = succession.next(second, true, now);

    assertThat(announced.isFollowedBy(hourly.getLast())).isFalse();
    assertThat(announced.next(second, false, now.plus(OVERLAP)).signer())
        .isEqualTo(succession.signer());
  }

  @Test
  void damagedCredentialsAreReplaced() {
    Credentials good = hourly.getLast();
    Credentials damaged = new Credentials(good.chain(), "rubbish", good.authorities());

    assertThat(succession.renew(Optional.of(good), NODE, LIFETIME, now)).isEqualTo(good);
    assertThat(succession.renew(Optional.of(damaged), NODE, LIFETIME, now).key())
        .contains("PRIVATE KEY");
  }

  @Test
  void anAuthoritySavedOnWindowsIsRead() {
    Map<String, String> files = succession.files();
    UnaryOperator<String> saved = name -> "\uFEFF" + files.get(name).replace("\n", " \r\n");

    assertThat(Authority.read(saved.apply("tls.crt"), saved.apply("tls.key")).certificate())
        .isEqualTo(succession.trusted().getFirst());
  }

  @Test
  void whatIsNoAuthorityIsRefusedWithTheReason() {
    Credentials leaf = hourly.getLast();

    assertThatThrownBy(() -> Authority.read(leaf.chain(), leaf.key()))
        .hasMessageContaining("lacks CA:TRUE");
    assertThatThrownBy(() -> Authority.read(leaf.authorities(), leaf.key()))
        .hasMessageContaining("is not the key of");
    assertThatThrownBy(() -> Authority.read(leaf.authorities(), ""))
        .hasMessageContaining("holds no unencrypted private key");
  }

  /**
   * Each hour the state is stored and read back, and the files of the last three hours must agree.
   */
  private void run(Renewal wanted, int hours) {
    for (int hour = 0; hour < hours; hour++) {
      now = now.plus(Duration.ofHours(1));
      succession =
          Succession.of(
              succession.next(wanted, succession.isFollowedBy(hourly.getLast()), now).files());
      Credentials latest = succession.renew(Optional.of(hourly.getLast()), NODE, LIFETIME, now);
      for (Credentials lagging : hourly.subList(Math.max(0, hourly.size() - 3), hourly.size())) {
        assertAccepts(lagging, latest);
        assertAccepts(latest, lagging);
      }
      hourly.add(latest);
    }
  }

  private void assertAccepts(Credentials judge, Credentials shown) {
    X509Certificate certificate = Pem.certificates(shown.chain()).getFirst();
    assertThat(certificate.getNotAfter().toInstant()).isAfter(now);
    assertThat(Pem.certificates(judge.authorities()))
        .map(X509Certificate::getSubjectX500Principal)
        .contains(certificate.getIssuerX500Principal());
  }
}
