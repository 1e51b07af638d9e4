package dev.shoal.sidecar.routing;

import dev.shoal.fleet.v1.HttpRules;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Gives requests their types, by the rules of the latest view. */
public final class RequestClassifier {
  private record Rules(RequestTypeNamer types, String header) {}

  private volatile Rules rules = new Rules(new RequestTypeNamer(List.of()), "");

  public void follow(HttpRules httpRules) {
    rules =
        new Rules(
            new RequestTypeNamer(httpRules.getIgnoredParametersList()),
            httpRules.getRequestTypeHeader());
  }

  /** The target is as for {@link RequestTypeNamer#of}. */
  public String typeOf(String method, String target, Function<String, @Nullable String> headers) {
    Rules now = rules;
    String named = now.header().isEmpty() ? null : headers.apply(now.header());
    return named == null || named.isEmpty()
        ? now.types().of(method, target)
        : RequestTypeNamer.named(named);
  }
}
