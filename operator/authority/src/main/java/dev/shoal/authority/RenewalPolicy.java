package dev.shoal.authority;

import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * The settings by which an authority and its certificates are made and renewed.
 *
 * @param given the user's own authority, or empty to have one generated
 * @param revision a number that the user changes to have a generated authority replaced
 * @param lifetime how long a certificate is valid. A generated authority lasts ten times as long
 * @param overlap how long it may take for new files to reach all who use them
 */
public record RenewalPolicy(
    Optional<CertificateAuthority> given, int revision, Duration lifetime, Duration overlap) {
  private static final int AUTHORITY_LIFETIME_FACTOR = 10;

  /** Whether a certificate is due for renewal, which is after two thirds of its lifetime. */
  static boolean isDue(X509Certificate certificate, Instant now) {
    Instant end = certificate.getNotAfter().toInstant();
    return now.isAfter(
        end.minus(Duration.between(certificate.getNotBefore().toInstant(), end).dividedBy(3)));
  }

  boolean isMetBy(AuthorityRotation.RevisedAuthority candidate, Instant now) {
    X509Certificate certificate = candidate.authority().certificate();
    return given
        .map(wanted -> wanted.certificate().equals(certificate))
        .orElseGet(() -> candidate.revision() == revision && !isDue(certificate, now));
  }

  AuthorityRotation.RevisedAuthority newAuthority(Instant now) {
    return given
        .map(authority -> new AuthorityRotation.RevisedAuthority(authority, 0))
        .orElseGet(() ->
            new AuthorityRotation.RevisedAuthority(
                CertificateAuthority.create(now, lifetime.multipliedBy(AUTHORITY_LIFETIME_FACTOR)),
                revision));
  }
}
