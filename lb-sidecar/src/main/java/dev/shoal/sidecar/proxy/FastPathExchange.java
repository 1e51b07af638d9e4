package dev.shoal.sidecar.proxy;

import static java.util.Objects.requireNonNull;

import dev.shoal.sidecar.http1.HttpHeadParser;
import dev.shoal.sidecar.upstream.Upstream;
import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/**
 * An {@link FastPathRequest} on its way through the proxy. Its answer streams at the client's pace.
 */
final class FastPathExchange implements ResponseTimeoutQueue.Waiter {
  /** A body up to this size is cheaper copied behind its head than written apart from it. */
  private static final int COPIED_BYTES = 4 << 10;

  private static final int ADDED_BYTES = 64;

  private final ProxyListener listener;
  private final FastPathUpstreamPool links;
  private final FastPathHandler client;
  private final FastPathRequest request;
  private final String requestType;
  private final UpstreamAttempts attempts;
  private final long startNanos = System.nanoTime();
  private @Nullable FastPathUpstreamConnection link;
  private @Nullable FastPathResponse response;
  private int status;
  private long bytesSent;
  private boolean last;
  private boolean finished;

  FastPathExchange(
      ProxyListener listener,
      FastPathUpstreamPool links,
      FastPathHandler client,
      FastPathRequest request) {
    this.listener = listener;
    this.links = links;
    this.client = client;
    this.request = request;
    requestType = listener.requestType(request.method(), request.target(), request::header);
    attempts = new UpstreamAttempts(listener.upstreams(), request.method(), requestType);
  }

  void start() {
    listener.traffic().began();
    tryNext(ProxyError.NO_UPSTREAM);
  }

  /** Null if there is no connection to be had, in which case nothing was sent. */
  void onLink(@Nullable FastPathUpstreamConnection opened) {
    if (opened == null) {
      onFailure(ProxyError.UNREACHABLE);
    } else if (finished) {
      opened.release();
    } else {
      link = opened;
      listener.deadlines().start(this, System.nanoTime());
      opened.send(this, request.forwarded(client, requestType, listener.fromPeers()));
    }
  }

  /** Takes a head, and what has come after it. Returns false if another head is to follow. */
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
    listener.deadlines().cancel(this);
    attempts.onAnswer(status);
    last = isLast() || answer.body().endsByClosing();
    int size = answer.body().pass(rest);
    int copied = size <= COPIED_BYTES ? size : 0;
    ByteBuf out = client.buffer(head.size() + ADDED_BYTES + copied);
    answer.writeTo(out, last);
    client.write(out.writeBytes(rest, copied));
    bytesSent = copied;
    relay(answer, rest, size - copied);
    return true;
  }

  void onBody(ByteBuf bytes) {
    FastPathResponse answer = requireNonNull(response);
    relay(answer, bytes, answer.body().pass(bytes));
  }

  /** The upstream has closed, or has sent what is not HTTP. Only closing can tell the client. */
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

  void pace() {
    if (link != null) {
      link.setReading(client.isKeepingUp());
    }
  }

  private void tryNext(ProxyError otherwise) {
    Upstream next = attempts.next();
    if (next == null) {
      refuse(otherwise);
    } else {
      links.open(next, this);
    }
  }

  private void relay(FastPathResponse answer, ByteBuf bytes, int size) {
    if (size > 0) {
      client.write(bytes.readRetainedSlice(size));
      bytesSent += size;
    }
    if (answer.body().isEnded() && answer.reusable() && !bytes.isReadable() && link != null) {
      link.release();
      link = null;
    }
    client.flush();
    if (answer.body().isEnded() || answer.body().isBroken()) {
      finish(answer.body().isEnded() && !last);
    } else {
      pace();
    }
  }

  private void onFailure(ProxyError refusal) {
    if (finished) {
      return;
    }
    dropLink();
    if (attempts.onFailure(refusal, true)) {
      tryNext(refusal);
    } else {
      refuse(refusal);
    }
  }

  private void refuse(ProxyError refusal) {
    listener.traffic().refused();
    status = refusal.status();
    last = isLast();
    ByteBuf out = client.buffer(4 * ADDED_BYTES);
    refusal.writeTo(out, listener.fromPeers(), last, request.method().equals("HEAD"));
    client.write(out);
    client.flush();
    finish(!last);
  }

  private boolean isLast() {
    return request.isLast() || listener.traffic().isDraining();
  }

  private void finish(boolean keepOpen) {
    if (finished) {
      return;
    }
    finished = true;
    dropLink();
    attempts.end();
    listener.traffic().ended();
    AccessLog log = listener.accessLog();
    if (log != null) {
      log.add(
          new AccessLog.Served(
              client.address(), request.method(), request.target(), status, bytesSent),
          attempts.tried(),
          System.nanoTime() - startNanos);
    }
    client.onFinished(keepOpen);
  }

  private void dropLink() {
    listener.deadlines().cancel(this);
    if (link != null) {
      link.close();
      link = null;
    }
  }
}
