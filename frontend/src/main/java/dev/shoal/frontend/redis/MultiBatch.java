package dev.shoal.frontend.redis;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.shoal.protocol.limits.CacheApiLimits;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;

/**
 * The commands between {@code MULTI} and {@code EXEC}. They run in order, but other clients'
 * commands may run between them.
 */
final class MultiBatch {
  /** Roughly the heap that one word takes besides its bytes. */
  private static final int WORD_OVERHEAD_BYTES = 64;

  private static final int MAX_QUEUED_BYTES = 16 << 20;
  private static final int MAX_COMMANDS = 20_000;

  /**
   * A reply that is no larger than this is kept even when the batch's replies are over their limit.
   */
  private static final int SMALL_REPLY_BYTES = 32;

  private final List<RedisCall> calls = new ArrayList<>();
  private long queuedBytes;
  private long replyBytes;
  private boolean refused;

  static RedisReply begin(RedisCall call) {
    if (call.connection().batch != null) {
      throw new RedisException("ERR MULTI calls can not be nested");
    }
    call.connection().batch = new MultiBatch();
    return RedisReply.OK;
  }

  static RedisReply discard(RedisCall call) {
    take(call);
    return RedisReply.OK;
  }

  static CompletableFuture<RedisReply> execute(
      RedisCall call, Function<RedisCall, CompletableFuture<RedisReply>> run) {
    MultiBatch batch = take(call);
    if (batch.refused) {
      throw new RedisException("EXECABORT Transaction discarded because of previous errors.");
    }
    List<RedisReply> replies = new ArrayList<>();
    CompletableFuture<?> previous = completedFuture(true);
    for (RedisCall queued : batch.calls) {
      previous =
          previous
              .thenCompose(done -> run.apply(queued))
              .thenApply(reply -> replies.add(batch.withinLimit(reply)));
    }
    return previous.thenApply(done -> new RedisReply.Sequence(replies));
  }

  RedisReply queue(RedisCall call) {
    if (!refused) {
      calls.add(call);
      queuedBytes +=
          call.words().stream().mapToLong(word -> WORD_OVERHEAD_BYTES + word.size()).sum();
    }
    if (queuedBytes > MAX_QUEUED_BYTES || calls.size() > MAX_COMMANDS) {
      refuse();
      return new RedisReply.Failed(
          "ERR this MULTI is over the limit of " + MAX_COMMANDS + " commands and 16 MiB");
    }
    return new RedisReply.Simple("QUEUED");
  }

  /** Makes {@code EXEC} fail without running anything. */
  void refuse() {
    refused = true;
    calls.clear();
    queuedBytes = 0;
  }

  long queuedBytes() {
    return queuedBytes;
  }

  private RedisReply withinLimit(RedisReply reply) {
    long bytes = RespEncoder.maxBytesOf(reply);
    replyBytes += bytes;
    return replyBytes > CacheApiLimits.MESSAGE_BYTES && bytes > SMALL_REPLY_BYTES
        ? RespEncoder.TOO_LARGE
        : reply;
  }

  private static MultiBatch take(RedisCall call) {
    MultiBatch batch = call.connection().batch;
    if (batch == null) {
      throw new RedisException("ERR " + call.keyword(0) + " without MULTI");
    }
    call.connection().batch = null;
    return batch;
  }
}
