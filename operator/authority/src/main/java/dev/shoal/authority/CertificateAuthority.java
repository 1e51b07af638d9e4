package dev.shoal.authority;

import dev.shoal.runtime.tls.CertificateSubject;
import dev.shoal.runtime.tls.PemCredentials;
import java.io.IOException;
import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.SecureRandom;
import java.security.cert.X509Certificate;
import java.security.spec.ECGenParameterSpec;
import java.time.Duration;
import java.time.Instant;
import java.util.Date;
import java.util.List;
import javax.security.auth.x500.X500Principal;
import org.bouncycastle.asn1.x509.AuthorityKeyIdentifier;
import org.bouncycastle.asn1.x509.BasicConstraints;
import org.bouncycastle.asn1.x509.ExtendedKeyUsage;
import org.bouncycastle.asn1.x509.Extension;
import org.bouncycastle.asn1.x509.GeneralName;
import org.bouncycastle.asn1.x509.GeneralNames;
import org.bouncycastle.asn1.x509.KeyPurposeId;
import org.bouncycastle.asn1.x509.KeyUsage;
import org.bouncycastle.asn1.x509.SubjectKeyIdentifier;
import org.bouncycastle.cert.X509v3CertificateBuilder;
import org.bouncycastle.cert.jcajce.JcaX509CertificateConverter;
import org.bouncycastle.cert.jcajce.JcaX509ExtensionUtils;
import org.bouncycastle.cert.jcajce.JcaX509v3CertificateBuilder;
import org.bouncycastle.operator.OperatorCreationException;
import org.bouncycastle.operator.jcajce.JcaContentSignerBuilder;

/** A certificate authority: its certificate, and the key that it signs with. */
public record CertificateAuthority(X509Certificate certificate, PrivateKey key) {
  /**
   * A certificate is valid from this long before it was made, so that a machine whose clock is
   * behind accepts it.
   */
  static final Duration BACKDATING = Duration.ofMinutes(5);

  private static final SecureRandom RANDOM = new SecureRandom();

  /**
   * The names that go in a certificate.
   *
   * @param hosts the DNS names that the subject serves under. With none, the certificate is good
   *     only for a TLS client
   */
  public record Identity(CertificateSubject subject, List<String> hosts) {}

  public static CertificateAuthority create(Instant now, Duration lifetime) {
    KeyPair keys = newKeys();
    X500Principal name = new X500Principal("CN=Shoal authority %016x".formatted(RANDOM.nextLong()));
    try {
      X509v3CertificateBuilder draft =
          draft(name, name, keys.getPublic(), now, now.plus(lifetime))
              .addExtension(Extension.basicConstraints, true, new BasicConstraints(0))
              .addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.keyCertSign));
      return new CertificateAuthority(sign(draft, keys.getPrivate()), keys.getPrivate());
    } catch (IOException | GeneralSecurityException | OperatorCreationException e) {
      throw new IllegalStateException("cannot make an authority", e);
    }
  }

  /**
   * Reads an authority from PEM. Throws an {@link IllegalArgumentException} that says why, if the
   * two texts are not a CA certificate and its key.
   */
  public static CertificateAuthority read(String certificate, String key) {
    CertificateAuthority authority =
        new CertificateAuthority(PemCodec.certificates(certificate).getFirst(), PemCodec.key(key));
    if (authority.certificate.getBasicConstraints() < 0) {
      throw new IllegalArgumentException(
          "tls.crt is not an authority's certificate, as it lacks CA:TRUE");
    }
    if (!PemCredentials.belongTogether(authority.key, authority.certificate)) {
      throw new IllegalArgumentException("tls.key is not the key of tls.crt");
    }
    return authority;
  }

  /**
   * Issues a new key and its certificate, with {@code trusted} as the authorities that the subject
   * will accept.
   */
  public PemCredentials issue(
      Identity identity, List<X509Certificate> trusted, Instant now, Duration lifetime) {
    KeyPair keys = newKeys();
    try {
      X509v3CertificateBuilder draft =
          draft(
                  certificate.getSubjectX500Principal(),
                  identity.subject().principal(),
                  keys.getPublic(),
                  now,
                  now.plus(lifetime))
              .addExtension(Extension.basicConstraints, true, new BasicConstraints(false))
              .addExtension(Extension.keyUsage, true, new KeyUsage(KeyUsage.digitalSignature))
              .addExtension(
                  Extension.authorityKeyIdentifier,
                  false,
                  new AuthorityKeyIdentifier(keyIdentifier()));
      addUses(draft, identity.hosts());
      return new PemCredentials(
          PemCodec.of(List.of(sign(draft, key))),
          PemCodec.of(keys.getPrivate()),
          PemCodec.of(trusted));
    } catch (IOException | GeneralSecurityException | OperatorCreationException e) {
      throw new IllegalStateException("cannot make a certificate for " + identity.subject(), e);
    }
  }

  boolean hasSigned(X509Certificate other) {
    try {
      other.verify(certificate.getPublicKey());
      return other.getIssuerX500Principal().equals(certificate.getSubjectX500Principal());
    } catch (GeneralSecurityException e) {
      return false;
    }
  }

  /** Keeps the key out of logs. */
  @Override
  public String toString() {
    return certificate.getSubjectX500Principal().getName();
  }

  private byte[] keyIdentifier() throws IOException, GeneralSecurityException {
    byte[] stated = certificate.getExtensionValue(Extension.subjectKeyIdentifier.getId());
    return (stated == null
            ? new JcaX509ExtensionUtils().createSubjectKeyIdentifier(certificate.getPublicKey())
            : SubjectKeyIdentifier.getInstance(JcaX509ExtensionUtils.parseExtensionValue(stated)))
        .getKeyIdentifier();
  }

  private static void addUses(X509v3CertificateBuilder draft, List<String> hosts)
      throws IOException {
    if (hosts.isEmpty()) {
      draft.addExtension(
          Extension.extendedKeyUsage, false, new ExtendedKeyUsage(KeyPurposeId.id_kp_clientAuth));
      return;
    }
    KeyPurposeId[] both = {KeyPurposeId.id_kp_clientAuth, KeyPurposeId.id_kp_serverAuth};
    GeneralName[] names =
        hosts.stream()
            .map(host -> new GeneralName(GeneralName.dNSName, host))
            .toArray(GeneralName[]::new);
    draft
        .addExtension(Extension.extendedKeyUsage, false, new ExtendedKeyUsage(both))
        .addExtension(Extension.subjectAlternativeName, false, new GeneralNames(names));
  }

  private static X509v3CertificateBuilder draft(
      X500Principal issuer, X500Principal subject, PublicKey key, Instant from, Instant until)
      throws IOException, GeneralSecurityException {
    BigInteger serial = new BigInteger(127, RANDOM).add(BigInteger.ONE);
    return new JcaX509v3CertificateBuilder(
            issuer, serial, Date.from(from.minus(BACKDATING)), Date.from(until), subject, key)
        .addExtension(
            Extension.subjectKeyIdentifier,
            false,
            new JcaX509ExtensionUtils().createSubjectKeyIdentifier(key));
  }

  private static X509Certificate sign(X509v3CertificateBuilder draft, PrivateKey key)
      throws GeneralSecurityException, OperatorCreationException {
    return new JcaX509CertificateConverter()
        .getCertificate(
            draft.build(
                new JcaContentSignerBuilder(PemCredentials.signatureAlgorithm(key)).build(key)));
  }

  private static KeyPair newKeys() {
    try {
      KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
      generator.initialize(new ECGenParameterSpec("secp256r1"));
      return generator.generateKeyPair();
    } catch (GeneralSecurityException e) {
      throw new IllegalStateException(e);
    }
  }
}
