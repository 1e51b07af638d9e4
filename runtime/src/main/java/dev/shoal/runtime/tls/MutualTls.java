package dev.shoal.runtime.tls;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.function.Supplier;
import javax.net.ssl.X509ExtendedKeyManager;
import javax.net.ssl.X509ExtendedTrustManager;
import org.jspecify.annotations.Nullable;

/**
 * A program's part in its fleet's mutual TLS. Each handshake looks at the credentials again, so a
 * renewal needs no restart and breaks no connection.
 */
public final class MutualTls {
  /** Plain text, and every caller may do everything. For a fleet on one machine. */
  public static final MutualTls NONE = new MutualTls(null);

  public static final String PROTOCOL = "TLSv1.3";

  private final @Nullable ReloadingCredentials keyring;

  private MutualTls(@Nullable ReloadingCredentials keyring) {
    this.keyring = keyring;
  }

  /** Throws with a message for the user if the folder's files will not do. */
  public static MutualTls in(@Nullable Path directory) {
    return directory == null
        ? NONE
        : new MutualTls(
            new ReloadingCredentials(directory.toString(), () -> PemCredentials.read(directory)));
  }

  public static MutualTls of(Supplier<PemCredentials> latest) {
    return new MutualTls(new ReloadingCredentials("memory", latest::get));
  }

  public boolean isOn() {
    return keyring != null;
  }

  public X509ExtendedKeyManager keys() {
    return new ReloadingKeyManager(requireNonNull(keyring));
  }

  public X509ExtendedTrustManager trust() {
    return new FleetTrustManager(requireNonNull(keyring));
  }

  /**
   * Whether a connection to this host stays in plain text. Nothing outside a pod can use its
   * loopback address, so callers within it are spared the cost.
   */
  public static boolean isOwnPod(String host) {
    return host.equals("127.0.0.1")
        || host.equals("localhost")
        || host.equals("::1")
        || host.equals("0:0:0:0:0:0:0:1");
  }
}
