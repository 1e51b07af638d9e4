package dev.shoal.protocol.trust;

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
public final class Tls {
  /** Plain text, and every caller may do everything. For a fleet on one machine. */
  public static final Tls NONE = new Tls(null);

  public static final String PROTOCOL = "TLSv1.3";

  private final @Nullable Keyring keyring;

  private Tls(@Nullable Keyring keyring) {
    this.keyring = keyring;
  }

  /** Throws with a message for the user if the folder's files will not do. */
  public static Tls in(@Nullable Path directory) {
    return directory == null
        ? NONE
        : new Tls(new Keyring(directory.toString(), () -> Credentials.read(directory)));
  }

  public static Tls of(Supplier<Credentials> latest) {
    return new Tls(new Keyring("memory", latest::get));
  }

  public boolean isOn() {
    return keyring != null;
  }

  public X509ExtendedKeyManager keys() {
    return new OwnKeys(requireNonNull(keyring));
  }

  public X509ExtendedTrustManager trust() {
    return new FleetTrust(requireNonNull(keyring));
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
