package dev.shoal.e2e.probe;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.Socket;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.KeyFactory;
import java.security.KeyStore;
import java.security.cert.Certificate;
import java.security.cert.CertificateFactory;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Base64;
import javax.net.ssl.KeyManager;
import javax.net.ssl.KeyManagerFactory;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLParameters;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.TrustManagerFactory;

/**
 * Opens HTTP/2 to an address with nothing but the JDK, once with each kind of credentials, and
 * prints whether the server answered. It checks the server's name, as a stock client would.
 */
public final class TlsHandshakeProbe {
  private static final byte[] PREFACE =
      "PRI * HTTP/2.0\r\n\r\nSM\r\n\r\n\0\0\0\4\0\0\0\0\0".getBytes(US_ASCII);
  private static final int SETTINGS_FRAME = 4;
  private static final int TIMEOUT_MILLIS = 60_000;

  private TlsHandshakeProbe() {}

  /** Takes host:port, the folder of its client Secret, and the folder of another fleet's. */
  public static void main(String[] arguments) throws Exception {
    URI server = URI.create("//" + arguments[0]);
    Path own = Path.of(arguments[1]);
    System.out.println("own certificate: " + tryHttp2(secure(server, own, keysIn(own))));
    System.out.println("no certificate: " + tryHttp2(secure(server, own, new KeyManager[0])));
    System.out.println(
        "another fleet's: " + tryHttp2(secure(server, own, keysIn(Path.of(arguments[2])))));
    System.out.println("plain text: " + tryHttp2(new Socket(server.getHost(), server.getPort())));
  }

  private static String tryHttp2(Socket socket) {
    try (socket) {
      socket.setSoTimeout(TIMEOUT_MILLIS);
      socket.getOutputStream().write(PREFACE);
      byte[] frame = socket.getInputStream().readNBytes(4);
      return frame.length == 4 && frame[0] == 0 && frame[3] == SETTINGS_FRAME
          ? "served"
          : "refused";
    } catch (SocketTimeoutException e) {
      return "ignored";
    } catch (IOException e) {
      return "refused";
    }
  }

  static SSLContext contextOf(Path trusted, KeyManager[] keys) throws Exception {
    KeyStore authorities = emptyStore();
    for (Certificate authority : certificates(trusted.resolve("ca.crt"))) {
      authorities.setCertificateEntry("authority" + authorities.size(), authority);
    }
    TrustManagerFactory trust = TrustManagerFactory.getInstance("PKIX");
    trust.init(authorities);
    SSLContext context = SSLContext.getInstance("TLS");
    context.init(keys, trust.getTrustManagers(), null);
    return context;
  }

  private static Socket secure(URI server, Path trusted, KeyManager[] keys) throws Exception {
    SSLSocket socket =
        (SSLSocket)
            contextOf(trusted, keys)
                .getSocketFactory()
                .createSocket(server.getHost(), server.getPort());
    SSLParameters parameters = socket.getSSLParameters();
    parameters.setEndpointIdentificationAlgorithm("HTTPS");
    parameters.setApplicationProtocols(new String[] {"h2"});
    socket.setSSLParameters(parameters);
    return socket;
  }

  static KeyManager[] keysIn(Path folder) throws Exception {
    byte[] key =
        Base64.getMimeDecoder()
            .decode(Files.readString(folder.resolve("tls.key")).replaceAll("-----.*-----", ""));
    KeyStore store = emptyStore();
    store.setKeyEntry(
        "client",
        KeyFactory.getInstance("EC").generatePrivate(new PKCS8EncodedKeySpec(key)),
        new char[0],
        certificates(folder.resolve("tls.crt")));
    KeyManagerFactory factory = KeyManagerFactory.getInstance("PKIX");
    factory.init(store, new char[0]);
    return factory.getKeyManagers();
  }

  private static Certificate[] certificates(Path file) throws Exception {
    return CertificateFactory.getInstance("X.509")
        .generateCertificates(new ByteArrayInputStream(Files.readAllBytes(file)))
        .toArray(Certificate[]::new);
  }

  private static KeyStore emptyStore() throws Exception {
    KeyStore store = KeyStore.getInstance("JKS");
    store.load(null, null);
    return store;
  }
}
