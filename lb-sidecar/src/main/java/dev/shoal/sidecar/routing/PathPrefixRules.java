package dev.shoal.sidecar.routing;

import com.google.common.base.CharMatcher;
import dev.shoal.fleet.v1.RequestTypeRule;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The rules of {@code spec.routing.requestTypes}. Only those with the longest prefix that matches a
 * request's path apply to it, and the first of them that finds its value names the type.
 *
 * <p>A type holds neither the prefix nor the method, so that one visitor's pages and writes share
 * it. A value from a cookie, a header or the query may be a credential, and is always hashed.
 */
final class PathPrefixRules {
  /** Names a request's type, or gives null if the request lacks what the type is taken from. */
  private interface TypeSource {
    @Nullable String typeOf(String path, String target, RequestHeaders headers);
  }

  /** The prefix is normalized and has no final slash, so that of the root is empty. */
  private record Rule(String prefix, TypeSource source) {
    boolean matches(String path) {
      return path.startsWith(prefix)
          && (path.length() == prefix.length() || path.charAt(prefix.length()) == '/');
    }
  }

  private final List<Rule> longestFirst;

  PathPrefixRules(List<RequestTypeRule> rules) {
    // The sort is stable, so the rules of one prefix keep their order.
    longestFirst =
        rules.stream()
            .map(rule -> new Rule(prefixOf(rule), sourceOf(rule)))
            .sorted(Comparator.comparingInt(rule -> -rule.prefix().length()))
            .toList();
  }

  /** Returns null if no rule names the request's type. */
  @Nullable String typeOf(String target, RequestHeaders headers) {
    if (longestFirst.isEmpty()) {
      return null;
    }
    String path = RequestTypeNamer.pathOf(target);
    int matchedLength = 0;
    for (Rule rule : longestFirst) {
      if (rule.prefix().length() < matchedLength) {
        break;
      }
      if (rule.matches(path)) {
        String type = rule.source().typeOf(path, target, headers);
        if (type != null) {
          return type;
        }
        matchedLength = rule.prefix().length();
      }
    }
    return null;
  }

  private static String prefixOf(RequestTypeRule rule) {
    return CharMatcher.is('/').trimTrailingFrom(UrlNormalizer.PATH.ofText(rule.getPathPrefix()));
  }

  private static TypeSource sourceOf(RequestTypeRule rule) {
    return switch (rule.getSourceCase()) {
      case COOKIE -> {
        String name = rule.getCookie();
        yield (_, _, headers) -> hashedType("cookie", name, headers.cookie(name));
      }
      case HEADER -> {
        String name = rule.getHeader().toLowerCase(Locale.ROOT);
        yield (_, _, headers) -> hashedType("header", name, headers.first(name));
      }
      case QUERY_PARAMETER -> {
        String name = UrlNormalizer.QUERY.ofText(rule.getQueryParameter());
        yield (_, target, _) -> hashedType("query", name, parameter(target, name));
      }
      case PATH_SEGMENTS -> (path, _, _) -> firstSegments(path, rule.getPathSegments());
      // A later release may add a source, which this sidecar then finds in no request.
      case SOURCE_NOT_SET -> (_, _, _) -> null;
    };
  }

  /** The type that a secret value names, or null if the value is empty. */
  static @Nullable String hashedType(String kind, String name, String value) {
    return value.isEmpty() ? null : kind + ':' + name + '=' + SecretHash.of(value);
  }

  private static String parameter(String target, String name) {
    for (QueryParameter parameter : QueryParameter.allIn(target)) {
      String value = parameter.name().equals(name) ? parameter.value() : "";
      if (!value.isEmpty()) {
        return value;
      }
    }
    return "";
  }

  /** Returns null if the path has too few segments. A final slash begins none. */
  private static @Nullable String firstSegments(String path, int count) {
    int end = 0;
    for (int segment = 0; segment < count; segment++) {
      if (end + 1 >= path.length()) {
        return null;
      }
      int slash = path.indexOf('/', end + 1);
      end = slash < 0 ? path.length() : slash;
    }
    return RequestTypeNamer.bounded(path.substring(0, end));
  }
}
