package dev.shoal.runtime.tls;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.List;
import java.util.Map;

/**
 * The three PEM texts of a Kubernetes TLS Secret.
 *
 * @param key an elliptic-curve private key in PKCS #8
 * @param authorities the certificates of the certificate authorities to trust
 */
public record PemCredentials(String chain, String key, String authorities) {
  public static final String CHAIN_FILE = "tls.crt";
  public static final String KEY_FILE = "tls.key";
  public static final String AUTHORITIES_FILE = "ca.crt";

  public static PemCredentials read(Path directory) throws IOException {
    return new PemCredentials(
        Files.readString(directory.resolve(CHAIN_FILE)),
        Files.readString(directory.resolve(KEY_FILE)),
        Files.readString(directory.resolve(AUTHORITIES_FILE)));
  }

  /** Parses the certificates in a PEM text, and throws if there are none. */
  public static List<X509Certificate> certificates(String pem) throws CertificateException {
    List<X509Certificate> all =
        CertificateFactory.getInstance("X.509")
            .generateCertificates(new ByteArrayInputStream(pem.getBytes(UTF_8)))
            .stream()
            .map(X509Certificate.class::cast)
            .toList();
    if (all.isEmpty()) {
      throw new CertificateException("it holds no certificate");
    }
    return all;
  }

  /** Returns whether the private key matches the certificate's public key. */
  public static boolean belongTogether(PrivateKey key, X509Certificate certificate) {
    try {
      Signature signature = Signature.getInstance(signatureAlgorithm(key));
      signature.initSign(key);
      byte[] signed = signature.sign();
      signature.initVerify(certificate.getPublicKey());
      return signature.verify(signed);
    } catch (GeneralSecurityException e) {
      return false;
    }
  }

  public static String signatureAlgorithm(PrivateKey key) {
    return switch (key.getAlgorithm()) {
      case "RSA" -> "SHA256withRSA";
      case "EC", "ECDSA" -> "SHA256withECDSA";
      default -> key.getAlgorithm();
    };
  }

  public Map<String, String> files() {
    return Map.of(CHAIN_FILE, chain, KEY_FILE, key, AUTHORITIES_FILE, authorities);
  }

  /** Keeps the key out of logs. */
  @Override
  public String toString() {
    return "PemCredentials";
  }
}
