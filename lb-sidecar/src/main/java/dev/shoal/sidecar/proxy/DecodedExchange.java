package dev.shoal.sidecar.proxy;

import dev.shoal.sidecar.upstream.Upstream;
import io.vertx.core.AsyncResult;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpClientResponse;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import org.jspecify.annotations.Nullable;

/**
 * A request that Vert.x has decoded, on its way through the proxy, with one attempt at a time. It
 * lives on the event loop of the client's connection.
 */
final class DecodedExchange implements ResponseTimeoutQueue.Waiter {
  private static final long HTTP2_CANCEL = 8;
  private static final long HTTP2_INTERNAL_ERROR = 2;

  private final ProxyListener listener;
  private final HttpServerRequest request;
  private final String requestType;
  private final ReplayableRequestBody body;
  private final UpstreamAttempts attempts;
  private final long startNanos = System.nanoTime();
  private @Nullable HttpClientRequest attempt;
  private boolean answered;
  private boolean finished;

  DecodedExchange(ProxyListener listener, HttpServerRequest request, String requestType) {
    this.listener = listener;
    this.attempts =
        new UpstreamAttempts(listener.upstreams(), request.method().name(), requestType);
    this.request = request;
    this.requestType = requestType;
    this.body = new ReplayableRequestBody(request, listener.bodies(), this::startTimer);
  }

  void start() {
    listener.traffic().began();
    request.response().closeHandler(none -> onClientGone());
    request.exceptionHandler(broken -> onClientGone());
    tryNext(ProxyError.NO_UPSTREAM);
  }

  @Override
  public void onTimeout() {
    onFailure(ProxyError.TIMED_OUT);
  }

  private void tryNext(ProxyError otherwise) {
    Upstream next = attempts.next();
    if (next == null) {
      refuse(otherwise);
      return;
    }
    listener.connections().open(next, request).onComplete(opened -> send(next, opened));
  }

  private void send(Upstream target, AsyncResult<HttpClientRequest> opened) {
    if (opened.failed()) {
      onFailure(ProxyError.UNREACHABLE);
      return;
    }
    HttpClientRequest sending = opened.result().exceptionHandler(seenInResponse -> {});
    if (finished) {
      sending.reset(HTTP2_CANCEL);
      return;
    }
    attempt = sending;
    listener.writeHeaders(request, requestType, sending);
    sending.response().onComplete(response -> onResponse(target, sending, response));
    if (ProxyHeaders.isWebSocket(request)) {
      sending.connect();
      startTimer();
      return;
    }
    if (ProxyHeaders.isGrpc(request)) {
      // Send the headers without waiting for a body, because on a gRPC stream the server may send
      // the first message.
      sending.setChunked(true).sendHead();
    }
    body.sendTo(sending);
  }

  private void onResponse(
      Upstream target, HttpClientRequest sent, AsyncResult<HttpClientResponse> result) {
    if (!sent.equals(attempt)) {
      return;
    }
    if (result.failed()) {
      onFailure(ProxyError.BROKEN);
      return;
    }
    HttpClientResponse response = result.result().exceptionHandler(onlyIfRelayed -> {});
    ProxyError refusal =
        target.mayBeSidecar() ? ProxyError.in(response.statusCode(), response::getHeader) : null;
    if (refusal != null) {
      onFailure(refusal);
      return;
    }
    answered = true;
    stopTimer();
    attempts.onAnswer(response.statusCode());
    listener.prepareResponse(request);
    ResponseRelay.relay(response, request).onComplete(this::onRelayed);
  }

  private void onRelayed(AsyncResult<Void> relayed) {
    if (relayed.failed() && !finished) {
      // Reset the stream, so that the client does not take a truncated response for a whole one.
      request.response().reset(HTTP2_INTERNAL_ERROR);
    } else if (body.isEnded()) {
      attempt = null;
    }
    finish();
  }

  private void onFailure(ProxyError refusal) {
    if (finished || !attempts.isUnderWay()) {
      return;
    }
    body.hold();
    boolean again = attempts.onFailure(refusal, body.canBeSentAgain());
    endAttempt();
    if (again) {
      tryNext(refusal);
    } else {
      refuse(refusal);
    }
  }

  private void refuse(ProxyError refusal) {
    listener.refuse(request, refusal);
    finish();
  }

  private void onClientGone() {
    HttpServerResponse response = request.response();
    // If the response has ended, the relay is about to complete or has become a WebSocket tunnel.
    // Either way it finishes the exchange itself.
    if (!response.ended()) {
      finish();
    }
  }

  private void finish() {
    if (!finished) {
      finished = true;
      body.discard();
      endAttempt();
      listener.traffic().ended();
      listener.log(request, attempts.tried(), System.nanoTime() - startNanos);
    }
  }

  private void endAttempt() {
    stopTimer();
    HttpClientRequest unfinished = attempt;
    attempt = null;
    if (unfinished != null) {
      unfinished.reset(HTTP2_CANCEL);
    }
    attempts.end();
  }

  // A gRPC call gets no response timeout: it carries its own deadline, and a stream may rightly be
  // silent for long.
  private void startTimer() {
    if (!answered && attempt != null && !ProxyHeaders.isGrpc(request)) {
      listener.timeouts().start(this, System.nanoTime());
    }
  }

  private void stopTimer() {
    listener.timeouts().cancel(this);
  }
}
