package dev.shoal.sidecar.routing;

import dev.shoal.protocol.hashing.WireHashes;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Set;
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

  private final List<String> ignored;
  private final Set<String> secret;

  /**
   * Ignores the usual tracking parameters and the given ones, in which a final * matches any
   * suffix. The values of the secret parameters, whose names are normalized, are hashed.
   */
  RequestTypeNamer(List<String> ignoredParameters, Set<String> secretParameters) {
    secret = secretParameters;
    ignored =
        Stream.concat(TRACKING_PARAMETERS.stream(), ignoredParameters.stream())
            .map(UrlNormalizer.QUERY::ofText)
            .toList();
  }

  /** The type of a request for {@code target}: a path and query, one character for each byte. */
  String of(String method, String target) {
    String path = pathOf(target);
    String url = target.indexOf('?') < 0 ? path : path + sortedQuery(target);
    return bounded(method.equals("GET") ? url : method + ' ' + url);
  }

  /** The type that a header's value names. */
  static String named(String headerValue) {
    return bounded(UrlNormalizer.PATH.of(headerValue));
  }

  /** The normalized path of a target. */
  static String pathOf(String target) {
    int mark = target.indexOf('?');
    return UrlNormalizer.PATH.of(mark < 0 ? target : target.substring(0, mark));
  }

  private String sortedQuery(String target) {
    List<QueryParameter> kept = QueryParameter.allIn(target);
    kept.removeIf(parameter -> isIgnored(parameter.name()));
    // The sort is stable, as the order of one name's values can have a meaning.
    kept.sort(Comparator.comparing(QueryParameter::name));
    StringJoiner joined = new StringJoiner("&", "?", "").setEmptyValue("");
    for (QueryParameter parameter : kept) {
      joined.add(secret.contains(parameter.name()) ? parameter.hashed() : parameter.normalized());
    }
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

  /** Cuts a long name short, and ends it in a hash of the whole. */
  static String bounded(String name) {
    if (name.length() <= MAX_CHARS) {
      return name;
    }
    String digest = String.format(Locale.ROOT, "#%016x", WireHashes.ofRequestType(name));
    return name.substring(0, MAX_CHARS - digest.length()) + digest;
  }
}
