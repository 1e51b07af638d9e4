package dev.shoal.runtime.tls;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.function.Supplier;
import javax.net.ssl.X509ExtendedKeyManager;
import javax.net.ssl.X509ExtendedTrustManager;
import org.jspecify.annotations.Nullable;

/**
 * One program's keys and trust for its fleet's mutual TLS. Each handshake rereads the credentials,
 * so a renewal needs no restart and breaks no connection.
 */
public final class MutualTls {
  /**
   * Turns TLS off, so that connections are plain text and every caller may make every call. It is
   * meant for a fleet on one machine.
   */
  public static final MutualTls NONE = new MutualTls(null, false);

  public static final String PROTOCOL = "TLSv1.3";

  private final @Nullable ReloadingCredentials credentials;

  private final boolean trustsAttachedServers;

  private MutualTls(@Nullable ReloadingCredentials credentials, boolean trustsAttachedServers) {
    this.credentials = credentials;
    this.trustsAttachedServers = trustsAttachedServers;
  }

  /**
   * Uses the PEM files in the directory, or no TLS if it is null. If the files are unusable, it
   * throws an exception whose message is meant for the user.
   */
  public static MutualTls in(@Nullable Path directory) {
    return directory == null
        ? NONE
        : new MutualTls(
            new ReloadingCredentials(directory.toString(), () -> PemCredentials.read(directory)),
            false);
  }

  public static MutualTls of(Supplier<PemCredentials> latest) {
    return new MutualTls(new ReloadingCredentials("memory", latest::get), false);
  }

  /**
   * Returns the same keys for calls to attached pods. No other call accepts an attached pod's
   * certificate from its server, so that such a pod cannot pose as a member or as the analyzer.
   */
  public MutualTls forAttachedServers() {
    return new MutualTls(credentials, true);
  }

  public boolean isOn() {
    return credentials != null;
  }

  public X509ExtendedKeyManager keys() {
    return new ReloadingKeyManager(requireNonNull(credentials));
  }

  public X509ExtendedTrustManager trust() {
    return new FleetTrustManager(requireNonNull(credentials), trustsAttachedServers);
  }

  /**
   * Returns whether the host is a loopback address. Such connections stay in plain text, because
   * nothing outside the pod can reach them and TLS would only cost time.
   */
  public static boolean isOwnPod(String host) {
    return host.equals("127.0.0.1")
        || host.equals("localhost")
        || host.equals("::1")
        || host.equals("0:0:0:0:0:0:0:1");
  }
}
