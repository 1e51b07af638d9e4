package dev.shoal.sidecar.routing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.hash.Hashing;
import java.util.HexFormat;

/**
 * What is shown in place of a value that may be a credential: a # and the first 64 bits of the
 * value's SHA-256. It has no salt, because every sidecar must give a request the same type.
 */
final class SecretHash {
  private static final int KEPT_BYTES = 8;

  private SecretHash() {}

  /** The value has one character for each byte. */
  static String of(String value) {
    byte[] digest = Hashing.sha256().hashBytes(value.getBytes(ISO_8859_1)).asBytes();
    return '#' + HexFormat.of().formatHex(digest, 0, KEPT_BYTES);
  }
}
