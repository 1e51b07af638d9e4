package dev.shoal.authority;

import java.security.cert.X509Certificate;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/**
 * What is wanted of a set of certificates.
 *
 * @param given the user's authority, if one is not to be made
 * @param revision changes to have a made authority replaced
 * @param overlap how long it may take for new files to reach all who use them
 */
public record RenewalPolicy(
    Optional<CertificateAuthority> given, int revision, Duration lifetime, Duration overlap) {
  private static final int CERTIFICATES_PER_AUTHORITY = 10;

  /** Whether a certificate has had two thirds of its time. */
  static boolean isDue(X509Certificate certificate, Instant now) {
    Instant end = certificate.getNotAfter().toInstant();
    return now.isAfter(
        end.minus(Duration.between(certificate.getNotBefore().toInstant(), end).dividedBy(3)));
  }

  boolean isMetBy(AuthorityRotation.Term term, Instant now) {
    X509Certificate certificate = term.authority().certificate();
    return given
        .map(wanted -> wanted.certificate().equals(certificate))
        .orElseGet(() -> term.revision() == revision && !isDue(certificate, now));
  }

  AuthorityRotation.Term newTerm(Instant now) {
    return given
        .map(authority -> new AuthorityRotation.Term(authority, 0))
        .orElseGet(() ->
            new AuthorityRotation.Term(
                CertificateAuthority.create(now, lifetime.multipliedBy(CERTIFICATES_PER_AUTHORITY)),
                revision));
  }
}
