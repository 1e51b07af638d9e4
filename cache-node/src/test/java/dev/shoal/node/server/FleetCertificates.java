package dev.shoal.node.server;

import dev.shoal.authority.CertificateAuthority;
import dev.shoal.runtime.tls.CertificateRole;
import dev.shoal.runtime.tls.CertificateSubject;
import dev.shoal.runtime.tls.MutualTls;
import dev.shoal.runtime.tls.PemCredentials;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/** A fresh authority, which issues the certificates of one fleet. */
final class FleetCertificates {
  private static final Duration DAY = Duration.ofDays(1);

  private final CertificateAuthority authority = CertificateAuthority.create(Instant.now(), DAY);

  MutualTls of(CertificateRole role) {
    return issuedBy(this, "shop/cache", role);
  }

  /** Returns credentials that trust this authority, whoever has issued them. */
  MutualTls issuedBy(FleetCertificates issuer, String fleet, CertificateRole role) {
    var identity =
        new CertificateAuthority.Identity(
            new CertificateSubject(fleet, role),
            role == CertificateRole.NODE || role == CertificateRole.ATTACHED
                ? List.of("cache")
                : List.of());
    PemCredentials credentials =
        issuer.authority.issue(identity, List.of(authority.certificate()), Instant.now(), DAY);
    return MutualTls.of(() -> credentials);
  }
}
