package dev.shoal.sidecar.proxy;

import static java.util.Objects.requireNonNull;

import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.sidecar.upstream.AttemptOutcome;
import dev.shoal.sidecar.upstream.Upstream;
import dev.shoal.sidecar.upstream.UpstreamSelector;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Which upstreams one request tries, one at a time, and whether it may go on to another. */
final class UpstreamAttempts {
  private static final int MAX_ATTEMPTS = 4;
  private static final Set<String> IDEMPOTENT =
      Set.of("GET", "HEAD", "OPTIONS", "TRACE", "PUT", "DELETE");

  private final UpstreamSelector upstreams;
  private final String method;
  private final long requestType;
  private final List<Upstream> tried = new ArrayList<>(1);
  private @Nullable Upstream current;
  private boolean mayHaveArrived;

  UpstreamAttempts(UpstreamSelector upstreams, String method, String requestType) {
    this.upstreams = upstreams;
    this.method = method;
    this.requestType = WireHashes.ofRequestType(requestType);
  }

  /** Begins an attempt, and returns its upstream, or null if none is left to try. */
  @Nullable Upstream next() {
    Upstream next =
        switch (MAX_ATTEMPTS - tried.size()) {
          case 0 -> null;
          case 1 -> upstreams.acquireLast(requestType, tried);
          default -> upstreams.acquire(requestType, tried);
        };
    if (next != null) {
      tried.add(next);
    }
    current = next;
    return next;
  }

  boolean isUnderWay() {
    return current != null;
  }

  void onAnswer(int status) {
    boolean gatewayError = status >= 502 && status <= 504;
    upstreams.record(
        requireNonNull(current), gatewayError ? AttemptOutcome.FAILED : AttemptOutcome.ANSWERED);
  }

  /** Ends the attempt, and returns whether to make another. */
  boolean onFailure(ProxyError refusal, boolean bodyCanBeSentAgain) {
    boolean unreached = refusal == ProxyError.UNREACHABLE;
    upstreams.record(
        requireNonNull(current), unreached ? AttemptOutcome.UNREACHABLE : AttemptOutcome.FAILED);
    end();
    boolean again = bodyCanBeSentAgain && (unreached || mayRepeat());
    mayHaveArrived |= !unreached;
    return again;
  }

  void end() {
    if (current != null) {
      upstreams.release(current);
      current = null;
    }
  }

  List<Upstream> tried() {
    return tried;
  }

  // A request that may have reached an application is repeated only if it is idempotent, and only
  // once, so that a request that crashes applications cannot crash them all.
  private boolean mayRepeat() {
    return !mayHaveArrived && IDEMPOTENT.contains(method) && upstreams.tryRetry();
  }
}
