package dev.shoal.runtime.tls;

import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.TrustManagerFactory;
import javax.net.ssl.X509TrustManager;

/**
 * A certificate chain, its private key and the trusted authorities, parsed and checked against each
 * other.
 */
record ParsedCredentials(
    PemCredentials source,
    CertificateSubject subject,
    List<X509Certificate> chain,
    PrivateKey key,
    X509TrustManager authorities) {
  static ParsedCredentials of(PemCredentials source) throws GeneralSecurityException, IOException {
    List<X509Certificate> chain = PemCredentials.certificates(source.chain());
    byte[] encoded =
        Base64.getMimeDecoder().decode(source.key().replaceAll("-----[A-Z ]+-----", ""));
    PrivateKey key = KeyFactory.getInstance("EC").generatePrivate(new PKCS8EncodedKeySpec(encoded));
    if (!PemCredentials.belongTogether(key, chain.getFirst())) {
      throw new CertificateException("tls.key is not the key of tls.crt");
    }
    CertificateSubject subject =
        CertificateSubject.of(chain.getFirst())
            .orElseThrow(() -> new CertificateException("tls.crt names no fleet and role"));
    return new ParsedCredentials(source, subject, chain, key, trusting(source.authorities()));
  }

  private static X509TrustManager trusting(String pem)
      throws GeneralSecurityException, IOException {
    KeyStore store = KeyStore.getInstance(KeyStore.getDefaultType());
    store.load(null, null);
    for (X509Certificate authority : PemCredentials.certificates(pem)) {
      store.setCertificateEntry("authority-" + store.size(), authority);
    }
    TrustManagerFactory factory = TrustManagerFactory.getInstance("PKIX");
    factory.init(store);
    return (X509TrustManager) factory.getTrustManagers()[0];
  }
}
