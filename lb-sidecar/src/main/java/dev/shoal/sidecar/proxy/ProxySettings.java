package dev.shoal.sidecar.proxy;

import dev.shoal.sidecar.routing.RequestTypes;
import java.time.Duration;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * How the proxy treats requests.
 *
 * @param typeHeader a header that names the request type wherever a request has it
 * @param responseTimeout how long an upstream that has the whole request may take to begin its
 *     answer
 */
public record ProxySettings(
    RequestTypes types, @Nullable String typeHeader, Duration responseTimeout, boolean accessLog) {

  String requestType(String method, String target, Function<String, @Nullable String> headers) {
    String named = typeHeader == null ? null : headers.apply(typeHeader);
    return named == null || named.isEmpty() ? types.of(method, target) : RequestTypes.named(named);
  }
}
