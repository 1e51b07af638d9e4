package dev.shoal.sidecar.routing;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.HexFormat;

/**
 * Rewrites a part of a URL in one canonical percent-encoding, so that different spellings of a URL
 * have the same request type.
 */
enum UrlNormalizer {
  PATH("-._~!$'()*,;:@/&=+"),
  QUERY("-._~!$'()*,;:@/?");

  private static final HexFormat HEX = HexFormat.of().withUpperCase();

  private final String punctuation;

  UrlNormalizer(String punctuation) {
    this.punctuation = punctuation;
  }

  /** Normalizes Unicode text, such as a parameter name from a spec, by way of its UTF-8 bytes. */
  String ofText(String text) {
    return of(new String(text.getBytes(UTF_8), ISO_8859_1));
  }

  /**
   * Normalizes a part as it came over the wire, with one character for each byte. A % that begins
   * no valid escape is taken literally.
   */
  String of(String part) {
    int at = 0;
    while (at < part.length() && isLiteral(part.charAt(at))) {
      at++;
    }
    if (at == part.length()) {
      return part;
    }
    StringBuilder normalized = new StringBuilder(part.length()).append(part, 0, at);
    while (at < part.length()) {
      boolean escaped = isEscape(part, at);
      int octet = escaped ? HexFormat.fromHexDigits(part, at + 1, at + 3) : unescaped(part, at);
      at += escaped ? 3 : 1;
      if (isLiteral(octet) && !(escaped && octet == '/' && this == PATH)) {
        normalized.append((char) octet);
      } else {
        normalized.append('%').append(HEX.toHexDigits((byte) octet));
      }
    }
    return normalized.toString();
  }

  private int unescaped(String part, int at) {
    return this == QUERY && part.charAt(at) == '+' ? ' ' : part.charAt(at);
  }

  private boolean isLiteral(int octet) {
    return octet < 0x80 && (Character.isLetterOrDigit(octet) || punctuation.indexOf(octet) >= 0);
  }

  private static boolean isEscape(String part, int at) {
    return part.charAt(at) == '%'
        && at + 2 < part.length()
        && HexFormat.isHexDigit(part.charAt(at + 1))
        && HexFormat.isHexDigit(part.charAt(at + 2));
  }
}
