package dev.shoal.sidecar.routing;

import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toUnmodifiableSet;

import dev.shoal.fleet.v1.HttpRules;
import dev.shoal.fleet.v1.RequestTypeRule;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * Gives requests their types, by the rules of the latest view: from a rule for the path, or else
 * from the request type header, or else from the URL.
 *
 * <p>A type travels to the application, the nodes, the dashboard and recorded traces. So a value
 * that may be a credential is hashed here, before it is part of one.
 */
public final class RequestClassifier {
  /** Finds, in a header's lower-case name, a sign that its value is a credential. */
  private static final Pattern CREDENTIAL_HEADER =
      Pattern.compile("auth|cookie|credential|jwt|key|password|secret|session|token");

  /**
   * What one view says.
   *
   * @param header the lower-case name of the request type header, or empty
   * @param hiddenInLog tests the normalized name of a query parameter
   */
  private record Rules(
      PathPrefixRules byPath,
      String header,
      boolean headerIsSecret,
      RequestTypeNamer byUrl,
      Predicate<String> hiddenInLog) {}

  // Until a view says which parameters are secret, the log must treat them all as secret.
  private volatile Rules rules =
      new Rules(
          new PathPrefixRules(List.of()),
          "",
          false,
          new RequestTypeNamer(List.of(), Set.of()),
          _ -> true);

  public void follow(HttpRules httpRules) {
    List<RequestTypeRule> byPath = httpRules.getRequestTypesList();
    String header = httpRules.getRequestTypeHeader().toLowerCase(Locale.ROOT);
    Set<String> secretParameters =
        byPath.stream()
            .filter(RequestTypeRule::hasQueryParameter)
            .map(rule -> UrlNormalizer.QUERY.ofText(rule.getQueryParameter()))
            .collect(toUnmodifiableSet());
    rules =
        new Rules(
            new PathPrefixRules(byPath),
            header,
            CREDENTIAL_HEADER.matcher(header).find()
                || byPath.stream().anyMatch(rule -> rule.getHeader().equalsIgnoreCase(header)),
            new RequestTypeNamer(httpRules.getIgnoredParametersList(), secretParameters),
            secretParameters::contains);
  }

  /** The target is as for {@link RequestTypeNamer#of}. */
  public String typeOf(String method, String target, RequestHeaders headers) {
    Rules now = rules;
    String type = now.byPath().typeOf(target, headers);
    String named = type != null || now.header().isEmpty() ? "" : headers.first(now.header());
    if (!named.isEmpty()) {
      type =
          now.headerIsSecret()
              ? PathPrefixRules.hashedType("header", now.header(), named)
              : RequestTypeNamer.named(named);
    }
    return type != null ? type : now.byUrl().of(method, target);
  }

  /** The target as a log may show it, with a hash for the value of each secret parameter. */
  public String loggable(String target) {
    Predicate<String> hidden = rules.hiddenInLog();
    List<QueryParameter> parameters = QueryParameter.allIn(target);
    if (parameters.stream().noneMatch(parameter -> hidden.test(parameter.name()))) {
      return target;
    }
    return parameters.stream()
        .map(parameter -> hidden.test(parameter.name()) ? parameter.hashed() : parameter.spelling())
        .collect(joining("&", target.substring(0, target.indexOf('?') + 1), ""));
  }
}
