package dev.shoal.sidecar.routing;

import dev.shoal.protocol.hashing.WireHashes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.StringJoiner;
import java.util.stream.Stream;

/**
 * Names the request type of an HTTP request: its method (left out for GET), path and sorted query.
 * URLs that differ only in spelling get one name, which is always printable ASCII.
 */
final class RequestTypeNamer {
  private static final int MAX_CHARS = 1024;
  private static final List<String> TRACKING_PARAMETERS =
      List.of(
          "utm_*", "gclid", "gbraid", "wbraid", "dclid", "fbclid", "msclkid", "mc_cid", "mc_eid",
          "_ga", "_gl");

  private record Parameter(String name, String text) {}

  private final List<String> ignored;

  /**
   * Ignores the usual tracking parameters and the given ones, in which a final * matches any
   * suffix.
   */
  RequestTypeNamer(List<String> ignoredParameters) {
    ignored =
        Stream.concat(TRACKING_PARAMETERS.stream(), ignoredParameters.stream())
            .map(UrlNormalizer.QUERY::ofText)
            .toList();
  }

  /** The type of a request for {@code target}: a path and query, one character for each byte. */
  String of(String method, String target) {
    int mark = target.indexOf('?');
    String path = UrlNormalizer.PATH.of(mark < 0 ? target : target.substring(0, mark));
    String url = mark < 0 ? path : path + sortedQuery(target.substring(mark + 1));
    return bounded(method.equals("GET") ? url : method + ' ' + url);
  }

  /** The type that a header's value names. */
  static String named(String headerValue) {
    return bounded(UrlNormalizer.PATH.of(headerValue));
  }

  private String sortedQuery(String query) {
    List<Parameter> kept = new ArrayList<>();
    for (String pair : query.split("&")) {
      int equals = pair.indexOf('=');
      String name = UrlNormalizer.QUERY.of(equals < 0 ? pair : pair.substring(0, equals));
      if (!pair.isEmpty() && !isIgnored(name)) {
        String value = equals < 0 ? "" : '=' + UrlNormalizer.QUERY.of(pair.substring(equals + 1));
        kept.add(new Parameter(name, name + value));
      }
    }
    // The sort is stable, as the order of one name's values can have a meaning.
    kept.sort(Comparator.comparing(Parameter::name));
    StringJoiner joined = new StringJoiner("&", "?", "").setEmptyValue("");
    kept.forEach(parameter -> joined.add(parameter.text()));
    return joined.toString();
  }

  private boolean isIgnored(String name) {
    for (String pattern : ignored) {
      if (pattern.endsWith("*")
          ? name.regionMatches(0, pattern, 0, pattern.length() - 1)
          : name.equals(pattern)) {
        return true;
      }
    }
    return false;
  }

  private static String bounded(String name) {
    if (name.length() <= MAX_CHARS) {
      return name;
    }
    String digest = String.format(Locale.ROOT, "#%016x", WireHashes.ofRequestType(name));
    return name.substring(0, MAX_CHARS - digest.length()) + digest;
  }
}
