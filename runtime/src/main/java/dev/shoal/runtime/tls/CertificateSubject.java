package dev.shoal.runtime.tls;

import java.security.cert.X509Certificate;
import java.util.Optional;
import java.util.stream.Stream;
import javax.naming.InvalidNameException;
import javax.naming.ldap.LdapName;
import javax.naming.ldap.Rdn;
import javax.security.auth.x500.X500Principal;

/**
 * The identity in one of Shoal's certificates.
 *
 * @param fleet distinguishes the fleets that share a certificate authority
 */
public record CertificateSubject(String fleet, CertificateRole role) {
  /**
   * Reads a certificate's subject. The result is empty if the certificate was not made for Shoal.
   */
  public static Optional<CertificateSubject> of(X509Certificate certificate) {
    try {
      LdapName name = new LdapName(certificate.getSubjectX500Principal().getName());
      Optional<CertificateRole> role =
          part(name, "OU")
              .flatMap(unit ->
                  Stream.of(CertificateRole.values())
                      .filter(it -> it.word().equals(unit))
                      .findAny());
      return part(name, "O").flatMap(fleet -> role.map(it -> new CertificateSubject(fleet, it)));
    } catch (InvalidNameException e) {
      return Optional.empty();
    }
  }

  public X500Principal principal() {
    return new X500Principal(
        "CN=shoal-%s,OU=%<s,O=%s".formatted(role.word(), Rdn.escapeValue(fleet)));
  }

  private static Optional<String> part(LdapName name, String type) {
    return name.getRdns().stream()
        .filter(rdn -> rdn.getType().equals(type))
        .map(rdn -> rdn.getValue().toString())
        .findFirst();
  }
}
