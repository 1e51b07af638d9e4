package dev.shoal.sidecar.proxy;

import static java.util.Objects.requireNonNull;

import dev.shoal.sidecar.http1.Head;
import dev.shoal.sidecar.upstream.Upstream;
import io.netty.buffer.ByteBuf;
import org.jspecify.annotations.Nullable;

/**
 * An {@link ExpressRequest} on its way through the proxy. Its answer streams at the client's pace.
 */
final class ExpressExchange implements Deadlines.Waiter {
  /** A body up to this size is cheaper copied behind its head than written apart from it. */
  private static final int COPIED_BYTES = 4 << 10;

  private static final int ADDED_BYTES = 64;

  private final Listener listener;
  private final Links links;
  private final ExpressLane client;
  private final ExpressRequest request;
  private final String requestType;
  private final Attempts attempts;
  private final long startNanos = System.nanoTime();
  private @Nullable Link link;
  private @Nullable ExpressResponse response;
  private int status;
  private long bytesSent;
  private boolean last;
  private boolean finished;

  ExpressExchange(Listener listener, Links links, ExpressLane client, ExpressRequest request) {
    this.listener = listener;
    this.links = links;
    this.client = client;
    this.request = request;
    requestType = listener.requestType(request.method(), request.target(), request::header);
    attempts = new Attempts(listener.upstreams(), request.method(), requestType);
  }

  void start() {
    listener.traffic().began();
    tryNext(Refusal.NO_UPSTREAM);
  }

  /** Null if there is no connection to be had, in which case nothing was sent. */
  void onLink(@Nullable Link opened) {
    if (opened == null) {
      onFailure(Refusal.UNREACHABLE);
    } else if (finished) {
      opened.release();
    } else {
      link = opened;
      listener.deadlines().start(this, System.nanoTime());
      opened.send(this, request.forwarded(client, requestType, listener.fromPeers()));
    }
  }

  /** Takes a head, and what has come after it. Returns false if another head is to follow. */
  boolean onHead(Head head, ByteBuf rest) {
    ExpressResponse answer = ExpressResponse.of(head, request.method());
    if (answer == null) {
      onBroken();
      return true;
    }
    if (answer.isInterim()) {
      return false;
    }
    Refusal refusal =
        attempts.tried().getLast().mayBeSidecar() ? Refusal.in(answer.status(), head::first) : null;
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
    ExpressResponse answer = requireNonNull(response);
    relay(answer, bytes, answer.body().pass(bytes));
  }

  /** The upstream has closed, or has sent what is not HTTP. Only closing can tell the client. */
  void onBroken() {
    if (response == null) {
      onFailure(Refusal.BROKEN);
    } else {
      finish(false);
    }
  }

  @Override
  public void onTimeout() {
    onFailure(Refusal.TIMED_OUT);
  }

  void onClientGone() {
    finish(false);
  }

  void pace() {
    if (link != null) {
      link.setReading(client.isKeepingUp());
    }
  }

  private void tryNext(Refusal otherwise) {
    Upstream next = attempts.next();
    if (next == null) {
      refuse(otherwise);
    } else {
      links.open(next, this);
    }
  }

  private void relay(ExpressResponse answer, ByteBuf bytes, int size) {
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

  private void onFailure(Refusal refusal) {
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

  private void refuse(Refusal refusal) {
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
