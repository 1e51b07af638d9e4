package dev.shoal.frontend.memcached;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.protocol.limits.CacheApiLimits;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/** Runs the text commands of one connection against the cache, and formats their replies. */
record TextCommandRunner(MemcachedOperations operations) {
  private static final ByteString NOT_FOUND = line("NOT_FOUND");
  private static final ByteString DELETED = line("DELETED");

  /** Runs a command and returns its reply. A failure of the cache becomes an error reply. */
  CompletableFuture<ByteString> run(MemcachedCommand command) {
    return attempt(command).exceptionally(TextCommandRunner::error);
  }

  private CompletableFuture<ByteString> attempt(MemcachedCommand command) {
    return switch (command) {
      case MemcachedCommand.Get get ->
          operations.get(get.keys()).thenApply(results -> ValueLines.of(get, results));
      case MemcachedCommand.GetAndTouch(MemcachedCommand.Get get, long expiry) ->
          getAndTouch(get, expiry);
      case MemcachedCommand.Meta meta -> new MetaCommandRunner(operations).run(meta);
      case MemcachedCommand.Store store ->
          operations.store(store).thenApply(stored -> stored.result().line);
      case MemcachedCommand.Delete(ByteString key) ->
          operations.delete(key).thenApply(existed -> existed ? DELETED : NOT_FOUND);
      case MemcachedCommand.OversizedSet(ByteString key) ->
          operations
              .refuseOversizedSet(key)
              .thenCompose(done -> attempt(MemcachedCommand.FixedReply.TOO_LARGE));
      case MemcachedCommand.Increment increment ->
          operations
              .increment(increment)
              .thenApply(
                  sum -> sum.getFound() ? line(Long.toUnsignedString(sum.getValue())) : NOT_FOUND);
      case MemcachedCommand.Touch(ByteString key, long expiry) ->
          operations
              .touch(key, expiry, false)
              .thenApply(item -> item.hasValue() ? line("TOUCHED") : NOT_FOUND);
      case MemcachedCommand.FlushAll(long expiry) ->
          operations.flush(expiry).thenApply(done -> line("OK"));
      case MemcachedCommand.Stats(String group) -> CompletableFuture.completedFuture(stats(group));
      case MemcachedCommand.Quiet(MemcachedCommand inner) ->
          run(inner).thenApply(reply -> ByteString.EMPTY);
      case MemcachedCommand.FixedReply(String text) ->
          CompletableFuture.completedFuture(line(text));
      case MemcachedCommand.Close(String text) ->
          CompletableFuture.completedFuture(text.isEmpty() ? ByteString.EMPTY : line(text));
    };
  }

  private CompletableFuture<ByteString> getAndTouch(MemcachedCommand.Get get, long expiry) {
    List<GetResult> items = new ArrayList<>();
    CompletableFuture<Long> valueBytes = CompletableFuture.completedFuture(0L);
    for (ByteString key : get.keys()) {
      valueBytes =
          valueBytes.thenCompose(before -> {
            if (before > CacheApiLimits.MESSAGE_BYTES) {
              throw Status.RESOURCE_EXHAUSTED
                  .withDescription(
                      "the response would be over the limit of 16 MiB: ask for fewer keys")
                  .asRuntimeException();
            }
            return operations
                .touch(key, expiry, get.withVersions())
                .thenApply(item -> {
                  items.add(item);
                  return before + item.getValue().getData().size();
                });
          });
    }
    return valueBytes.thenApply(all -> ValueLines.of(get, items));
  }

  private ByteString stats(String group) {
    if (group.equals("reset")) {
      operations.stats().reset();
      return line("RESET");
    }
    Map<String, Object> stats = operations.stats().group(group);
    if (stats == null) {
      return line("ERROR");
    }
    StringBuilder lines = new StringBuilder();
    stats.forEach((name, value) ->
        lines.append("STAT ").append(name).append(' ').append(value).append("\r\n"));
    return line(lines + "END");
  }

  private static ByteString error(Throwable failure) {
    Status status = Status.fromThrowable(failure);
    String cause = Objects.requireNonNullElse(status.getDescription(), status.getCode().name());
    boolean callersFault = status.getCode() == Status.Code.FAILED_PRECONDITION;
    return line(
        (callersFault ? "CLIENT" : "SERVER") + "_ERROR " + cause.replaceAll("\\p{Cntrl}", " "));
  }

  static ByteString line(String text) {
    return ByteString.copyFromUtf8(text + "\r\n");
  }
}
