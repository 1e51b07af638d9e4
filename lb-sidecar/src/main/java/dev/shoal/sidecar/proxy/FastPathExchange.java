package dev.shoal.sidecar.proxy;

import static java.util.Objects.requireNonNull;

import dev.shoal.sidecar.http1.HttpHeadParser;
import dev.shoal.sidecar.upstream.Upstream;
import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/**
 * A {@link FastPathRequest} on its way through the proxy. Its response is read from the upstream
 * only as fast as the client takes it.
 */
final class FastPathExchange implements ResponseTimeoutQueue.Waiter {
  /** Up to this size, copying a body into the buffer of its head is cheaper than a second write. */
  private static final int MAX_COPIED_BODY_BYTES = 4 << 10;

  private static final int ADDED_HEADER_BYTES = 64;

  private final ProxyListener listener;
  private final FastPathUpstreamPool pool;
  private final FastPathHandler client;
  private final FastPathRequest request;
  private final String requestType;
  private final UpstreamAttempts attempts;
  private final long startNanos = System.nanoTime();
  private @Nullable FastPathUpstreamConnection connection;
  private @Nullable FastPathResponse response;
  private int status;
  private long bytesSent;
  private boolean closesConnection;
  private boolean finished;

  FastPathExchange(
      ProxyListener listener,
      FastPathUpstreamPool pool,
      FastPathHandler client,
      FastPathRequest request) {
    this.listener = listener;
    this.pool = pool;
    this.client = client;
    this.request = request;
    requestType = listener.requestType(request.method(), request.target(), request::headerValues);
    attempts = new UpstreamAttempts(listener.upstreams(), request.method(), requestType);
  }

  void start() {
    listener.traffic().began();
    tryNext(ProxyError.NO_UPSTREAM);
  }

  /**
   * Sends the request on a connection from the pool. The connection is null if none could be
   * opened, in which case nothing was sent.
   */
  void onConnection(@Nullable FastPathUpstreamConnection opened) {
    if (opened == null) {
      onFailure(ProxyError.UNREACHABLE);
    } else if (finished) {
      opened.release();
    } else {
      connection = opened;
      listener.timeouts().start(this, System.nanoTime());
      opened.send(this, request.forwarded(client, requestType, listener.fromPeers()));
    }
  }

  /**
   * Handles a response head and the bytes after it. Returns false for an interim (1xx) response,
   * which another head follows.
   */
  boolean onHead(HttpHeadParser head, ByteBuf rest) {
    FastPathResponse answer = FastPathResponse.of(head, request.method());
    if (answer == null) {
      onBroken();
      return true;
    }
    if (answer.isInterim()) {
      return false;
    }
    ProxyError refusal =
        attempts.tried().getLast().mayBeSidecar()
            ? ProxyError.in(answer.status(), head::first)
            : null;
    if (refusal != null) {
      onFailure(refusal);
      return true;
    }
    response = answer;
    status = answer.status();
    listener.timeouts().cancel(this);
    attempts.onAnswer(status);
    closesConnection = isLast() || answer.body().endsByClosing();
    int size = answer.body().scan(rest);
    int copied = size <= MAX_COPIED_BODY_BYTES ? size : 0;
    ByteBuf out = client.buffer(head.size() + ADDED_HEADER_BYTES + copied);
    answer.writeTo(out, closesConnection);
    client.write(out.writeBytes(rest, copied));
    bytesSent = copied;
    relay(answer, rest, size - copied);
    return true;
  }

  void onBody(ByteBuf bytes) {
    FastPathResponse answer = requireNonNull(response);
    relay(answer, bytes, answer.body().scan(bytes));
  }

  /**
   * Called when the upstream has closed, or has sent something that is not HTTP. Once the response
   * has begun, closing the client's connection is the only way to tell the client.
   */
  void onBroken() {
    if (response == null) {
      onFailure(ProxyError.BROKEN);
    } else {
      finish(false);
    }
  }

  @Override
  public void onTimeout() {
    onFailure(ProxyError.TIMED_OUT);
  }

  void onClientGone() {
    finish(false);
  }

  void applyBackPressure() {
    if (connection != null) {
      connection.setReading(client.isWritable());
    }
  }

  private void tryNext(ProxyError otherwise) {
    Upstream next = attempts.next();
    if (next == null) {
      refuse(otherwise);
    } else {
      pool.open(next, this);
    }
  }

  private void relay(FastPathResponse answer, ByteBuf bytes, int size) {
    if (size > 0) {
      client.write(bytes.readRetainedSlice(size));
      bytesSent += size;
    }
    if (answer.body().isEnded() && answer.reusable() && !bytes.isReadable() && connection != null) {
      connection.release();
      connection = null;
    }
    client.flush();
    if (answer.body().isEnded() || answer.body().isBroken()) {
      finish(answer.body().isEnded() && !closesConnection);
    } else {
      applyBackPressure();
    }
  }

  private void onFailure(ProxyError refusal) {
    if (finished) {
      return;
    }
    dropConnection();
    if (attempts.onFailure(refusal, true)) {
      tryNext(refusal);
    } else {
      refuse(refusal);
    }
  }

  private void refuse(ProxyError refusal) {
    listener.traffic().refused();
    status = refusal.status();
    closesConnection = isLast();
    ByteBuf out = client.buffer(4 * ADDED_HEADER_BYTES);
    refusal.writeTo(out, listener.fromPeers(), closesConnection, request.method().equals("HEAD"));
    client.write(out);
    client.flush();
    finish(!closesConnection);
  }

  private boolean isLast() {
    return request.isLast() || listener.traffic().isDraining();
  }

  private void finish(boolean keepOpen) {
    if (finished) {
      return;
    }
    finished = true;
    dropConnection();
    attempts.end();
    listener.traffic().ended();
    AccessLog log = listener.accessLog();
    if (log != null) {
      log.add(
          new AccessLog.Entry(
              client.address(), request.method(), request.target(), status, bytesSent),
          attempts.tried(),
          System.nanoTime() - startNanos);
    }
    client.onFinished(keepOpen);
  }

  private void dropConnection() {
    listener.timeouts().cancel(this);
    if (connection != null) {
      connection.close();
      connection = null;
    }
  }
}
