package dev.shoal.runtime.tls;

import java.net.Socket;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.X509ExtendedTrustManager;

/**
 * Accepts the certificates of this program's own fleet. Pods are dialled by address, so the fleet's
 * name in the subject takes the place of a host name.
 */
final class FleetTrustManager extends X509ExtendedTrustManager {
  private final ReloadingCredentials credentials;

  private final boolean trustsAttachedServers;

  FleetTrustManager(ReloadingCredentials credentials, boolean trustsAttachedServers) {
    this.credentials = credentials;
    this.trustsAttachedServers = trustsAttachedServers;
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type) throws CertificateException {
    ParsedCredentials own = credentials.current();
    own.authorities().checkClientTrusted(chain, type);
    checkFleet(own, chain[0]);
  }

  /**
   * Checks a server's certificate. Only nodes, attached pods and analyzers are issued certificates
   * that are valid for servers.
   */
  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type) throws CertificateException {
    ParsedCredentials own = credentials.current();
    own.authorities().checkServerTrusted(chain, type);
    checkFleet(own, chain[0]);
    if (!trustsAttachedServers
        && CertificateSubject.of(chain[0]).orElseThrow().role() == CertificateRole.ATTACHED) {
      throw new CertificateException("an attached pod answers at the address of a fleet's pod");
    }
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type, Socket socket)
      throws CertificateException {
    checkClientTrusted(chain, type);
  }

  @Override
  public void checkClientTrusted(X509Certificate[] chain, String type, SSLEngine engine)
      throws CertificateException {
    checkClientTrusted(chain, type);
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type, Socket socket)
      throws CertificateException {
    checkServerTrusted(chain, type);
  }

  @Override
  public void checkServerTrusted(X509Certificate[] chain, String type, SSLEngine engine)
      throws CertificateException {
    checkServerTrusted(chain, type);
  }

  @Override
  public X509Certificate[] getAcceptedIssuers() {
    return credentials.current().authorities().getAcceptedIssuers();
  }

  private static void checkFleet(ParsedCredentials own, X509Certificate other)
      throws CertificateException {
    String fleet = own.subject().fleet();
    if (CertificateSubject.of(other).filter(subject -> subject.fleet().equals(fleet)).isEmpty()) {
      throw new CertificateException(
          other.getSubjectX500Principal() + " is not of the fleet " + fleet);
    }
  }
}
