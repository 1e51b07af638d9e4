package dev.shoal.sidecar.proxy;

import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpClientRequest;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Streams a request's body to one attempt after another, as fast as the upstream takes it. A small
 * body is also buffered, so that a retry can send it from the start.
 */
final class ReplayableRequestBody {
  private static final int MAX_BUFFERED_BYTES = 64 << 10;

  private final HttpServerRequest source;
  private final RetryBufferBudget budget;
  private final Runnable onSent;
  private final List<Buffer> buffered = new ArrayList<>();
  private int bufferedBytes;
  private boolean bufferDropped;
  private boolean ended;
  private @Nullable HttpClientRequest sink;

  /** Calls {@code onSent} each time an attempt has been given the whole body. */
  ReplayableRequestBody(HttpServerRequest source, RetryBufferBudget budget, Runnable onSent) {
    this.budget = budget;
    this.source = source;
    this.onSent = onSent;
    // Most requests have no body, and pausing one costs a turn of the event loop.
    ended = ProxyHeaders.hasNoBody(source);
    if (!ended) {
      source.pause().handler(this::onChunk).endHandler(none -> onEnd());
    }
  }

  boolean canBeSentAgain() {
    return !bufferDropped;
  }

  boolean isEnded() {
    return ended;
  }

  void sendTo(HttpClientRequest attempt) {
    sink = attempt;
    List.copyOf(buffered).forEach(chunk -> write(attempt, chunk));
    if (ended) {
      onEnd();
    } else {
      source.resume();
    }
  }

  /** Holds the rest back until the next attempt. */
  void hold() {
    sink = null;
    if (!ended) {
      source.pause();
    }
  }

  /** Reads the rest and drops it, so that the client's connection stays usable. */
  void discard() {
    sink = null;
    dropBuffer();
    if (!ended) {
      source.resume();
    }
  }

  private void onChunk(Buffer chunk) {
    buffer(chunk);
    HttpClientRequest attempt = sink;
    if (attempt == null || chunk.length() == 0) {
      return;
    }
    write(attempt, chunk);
    if (attempt.equals(sink) && attempt.writeQueueFull()) {
      source.pause();
      attempt.drainHandler(none -> {
        if (attempt.equals(sink) && !ended) {
          source.resume();
        }
      });
    }
  }

  private void buffer(Buffer chunk) {
    if (bufferDropped || chunk.length() == 0) {
      return;
    }
    if (bufferedBytes + chunk.length() <= MAX_BUFFERED_BYTES && budget.tryTake(chunk.length())) {
      bufferedBytes += chunk.length();
      buffered.add(chunk);
    } else {
      dropBuffer();
    }
  }

  private void dropBuffer() {
    bufferDropped = true;
    if (bufferedBytes > 0) {
      budget.giveBack(bufferedBytes);
      bufferedBytes = 0;
      buffered.clear();
    }
  }

  private void onEnd() {
    ended = true;
    if (sink != null) {
      sink.end();
      onSent.run();
    }
  }

  private static void write(HttpClientRequest attempt, Buffer chunk) {
    if (!attempt.isChunked() && !attempt.headers().contains(HttpHeaders.CONTENT_LENGTH)) {
      attempt.setChunked(true);
    }
    attempt.write(chunk);
  }
}
