package dev.shoal.sidecar.routing;

import java.util.List;

/** The headers of one request, whichever of the proxy's parsers has read them. */
@FunctionalInterface
public interface RequestHeaders {
  /**
   * The values of every field with this lower-case name, in order, however the request spells it.
   */
  List<String> values(String name);

  /** The value of the first field with this lower-case name, or an empty string. */
  default String first(String name) {
    List<String> values = values(name);
    return values.isEmpty() ? "" : values.getFirst();
  }

  /**
   * The first value that the cookie has in any Cookie field, without its quotes, or an empty
   * string. Netty's cookie decoder is not used, because it can log the values that it finds
   * malformed.
   */
  default String cookie(String name) {
    for (String field : values("cookie")) {
      for (String pair : field.split(";")) {
        int equals = pair.indexOf('=');
        if (equals > 0 && pair.substring(0, equals).trim().equals(name)) {
          String value = unquoted(pair.substring(equals + 1).trim());
          if (!value.isEmpty()) {
            return value;
          }
        }
      }
    }
    return "";
  }

  private static String unquoted(String value) {
    boolean quoted = value.length() >= 2 && value.startsWith("\"") && value.endsWith("\"");
    return quoted ? value.substring(1, value.length() - 1) : value;
  }
}
