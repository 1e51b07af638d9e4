package dev.shoal.authority;

import static java.util.stream.Collectors.joining;

import dev.shoal.runtime.tls.PemCredentials;
import java.io.IOException;
import java.io.StringReader;
import java.security.PrivateKey;
import java.security.cert.CertificateEncodingException;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.Base64;
import java.util.List;
import org.bouncycastle.asn1.pkcs.PrivateKeyInfo;
import org.bouncycastle.asn1.x9.X9ObjectIdentifiers;
import org.bouncycastle.openssl.PEMKeyPair;
import org.bouncycastle.openssl.PEMParser;
import org.bouncycastle.openssl.jcajce.JcaPEMKeyConverter;

/**
 * Converts keys and certificates to and from PEM. Text that cannot be read throws an {@link
 * IllegalArgumentException}.
 */
public final class PemCodec {
  private static final Base64.Encoder LINES = Base64.getMimeEncoder(64, new byte[] {'\n'});

  private PemCodec() {}

  public static List<X509Certificate> certificates(String text) {
    try {
      return PemCredentials.certificates(clean(text));
    } catch (CertificateException e) {
      throw new IllegalArgumentException("there is no certificate in PEM where one should be", e);
    }
  }

  /** Takes PKCS #8, and the older forms that OpenSSL and cert-manager write. */
  static PrivateKey key(String text) {
    try (PEMParser parser = new PEMParser(new StringReader(clean(text)))) {
      JcaPEMKeyConverter converter =
          new JcaPEMKeyConverter().setAlgorithmMapping(X9ObjectIdentifiers.id_ecPublicKey, "EC");
      for (Object part = parser.readObject(); part != null; part = parser.readObject()) {
        if (part instanceof PEMKeyPair pair) {
          return converter.getPrivateKey(pair.getPrivateKeyInfo());
        } else if (part instanceof PrivateKeyInfo key) {
          return converter.getPrivateKey(key);
        }
      }
      throw new IllegalArgumentException("tls.key holds no unencrypted private key in PEM");
    } catch (IOException | IllegalStateException e) {
      throw new IllegalArgumentException("tls.key holds no private key that can be read", e);
    }
  }

  static String of(PrivateKey key) {
    return block("PRIVATE KEY", key.getEncoded());
  }

  public static String of(List<X509Certificate> certificates) {
    StringBuilder text = new StringBuilder();
    try {
      for (X509Certificate certificate : certificates) {
        text.append(block("CERTIFICATE", certificate.getEncoded()));
      }
    } catch (CertificateEncodingException e) {
      throw new IllegalStateException(e);
    }
    return text.toString();
  }

  private static String clean(String text) {
    return text.replace("\uFEFF", "")
        .lines()
        .map(String::strip)
        .filter(line -> !line.isEmpty())
        .collect(joining("\n"));
  }

  private static String block(String type, byte[] content) {
    return "-----BEGIN %1$s-----\n%2$s\n-----END %1$s-----\n"
        .formatted(type, LINES.encodeToString(content));
  }
}
