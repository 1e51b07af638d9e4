package dev.shoal.frontend.memcached;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.InvalidateRequest;
import dev.shoal.frontend.api.AtomicUpdates;
import dev.shoal.frontend.api.CacheApi;
import io.grpc.Status;
import java.time.InstantSource;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;

/** Runs memcached commands against the cache, and formats their replies. */
final class CommandRunner {
  /** The version that is reported to clients, which choose the commands that they use by it. */
  static final String VERSION = "1.6.0-shoal";

  private static final ByteString END = line("END");
  private static final ByteString NOT_FOUND = line("NOT_FOUND");
  private static final ByteString DELETED = line("DELETED");

  private final CacheApi cache;
  private final MemcachedOperations operations;

  CommandRunner(CacheApi cache, InstantSource clock) {
    this.cache = cache;
    operations = new MemcachedOperations(cache, new AtomicUpdates(cache), clock);
  }

  /** Runs a command and returns its reply. A failure of the cache becomes an error reply. */
  CompletableFuture<ByteString> run(MemcachedCommand command) {
    return attempt(command).exceptionally(CommandRunner::error);
  }

  private CompletableFuture<ByteString> attempt(MemcachedCommand command) {
    return switch (command) {
      case MemcachedCommand.Get get -> get(get);
      case MemcachedCommand.GetAndTouch(MemcachedCommand.Get get, long expiry) ->
          getAndTouch(get, expiry);
      case MemcachedCommand.Meta meta -> new MetaCommandRunner(operations).run(meta);
      case MemcachedCommand.Store store -> operations.store(store).thenApply(result -> result.line);
      case MemcachedCommand.Delete(ByteString key) ->
          operations.delete(key).thenApply(existed -> existed ? DELETED : NOT_FOUND);
      case MemcachedCommand.OversizedSet(ByteString key) ->
          operations
              .delete(key)
              .thenCompose(existed -> attempt(MemcachedCommand.FixedReply.TOO_LARGE));
      case MemcachedCommand.Increment(ByteString key, long amount, boolean down) ->
          operations
              .updates()
              .increment(MemcachedOperations.NO_CONTEXT, key, amount, down)
              .thenApply(
                  sum -> sum.getFound() ? line(Long.toUnsignedString(sum.getValue())) : NOT_FOUND);
      case MemcachedCommand.Touch(ByteString key, long expiry) ->
          operations.touch(key, expiry).thenApply(found -> found ? line("TOUCHED") : NOT_FOUND);
      case MemcachedCommand.FlushAll _ ->
          cache
              .invalidate(InvalidateRequest.newBuilder().setEverything(true).build())
              .thenApply(done -> line("OK"));
      case MemcachedCommand.Stats _ -> CompletableFuture.completedFuture(stats());
      case MemcachedCommand.Quiet(MemcachedCommand inner) ->
          run(inner).thenApply(reply -> ByteString.EMPTY);
      case MemcachedCommand.FixedReply(String text) ->
          CompletableFuture.completedFuture(line(text));
      case MemcachedCommand.Close(String text) ->
          CompletableFuture.completedFuture(text.isEmpty() ? ByteString.EMPTY : line(text));
    };
  }

  private CompletableFuture<ByteString> get(MemcachedCommand.Get get) {
    return cache
        .get(GetRequest.newBuilder().addAllKeys(get.keys()).build())
        .thenApply(response -> ValueLines.of(get, response));
  }

  // Touching a key gives it a new version. The keys are therefore touched first and read
  // afterwards, so that the client gets CAS values that are still valid.
  private CompletableFuture<ByteString> getAndTouch(MemcachedCommand.Get get, long expiry) {
    CompletableFuture<Boolean> touched = CompletableFuture.completedFuture(false);
    for (ByteString key : get.keys()) {
      touched = touched.thenCompose(previous -> operations.touch(key, expiry));
    }
    return touched.thenCompose(last -> get(get));
  }

  private ByteString stats() {
    return line("STAT pid " + ProcessHandle.current().pid())
        .concat(line("STAT time " + operations.epochSecond()))
        .concat(line("STAT version " + VERSION))
        .concat(END);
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
