package dev.shoal.frontend.api;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CallContext;
import dev.shoal.cache.v1.CompareAndSetRequest;
import dev.shoal.cache.v1.CompareAndSetResponse;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.IncrementResponse;
import dev.shoal.cache.v1.Value;
import dev.shoal.protocol.limits.CacheApiLimits;
import io.grpc.Status;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Atomic read-modify-write of one key, by optimistic concurrency: read the value, decide what to
 * store, compare-and-set, and retry if the value changed in between.
 *
 * <p>A read may miss although some node still holds a value. So a decision that rests on the key
 * being absent is also sent to the home as a compare-and-set, which deletes the key. A value
 * therefore never comes back after a caller was told that it is gone.
 */
public final class AtomicUpdates {
  private static final long RETRY_TIMEOUT_NANOS = TimeUnit.SECONDS.toNanos(5);

  /**
   * The outcome of one attempt.
   *
   * @param result what the caller is told if the attempt succeeds
   * @param value the value to store, or null for none
   * @param deletes whether a key for which there is no value to store is deleted, or left as it was
   *     read
   */
  public record Decision<T>(T result, @Nullable Value value, boolean deletes) {
    /** Stores the value, or leaves the key as it was read if the value is null. */
    public Decision(T result, @Nullable Value value) {
      this(result, value, false);
    }

    public static <T> Decision<T> deleting(T result) {
      return new Decision<>(result, null, true);
    }
  }

  /**
   * The result of a write.
   *
   * @param version the version of the value that was stored or left as it was, or 0 if there is
   *     none or the node did not say
   */
  public record Versioned<T>(T result, long version) {}

  private final CacheApi cache;

  /**
   * The latest update of each key. Updates of one key in this process run one after another, so
   * that only different processes contend.
   */
  private final Map<ByteString, CompletableFuture<?>> latestUpdates = new ConcurrentHashMap<>();

  public AtomicUpdates(CacheApi cache) {
    this.cache = cache;
  }

  /**
   * Updates a key. {@code decide} is called again on each retry, and may throw to fail the update.
   */
  public <T> CompletableFuture<T> update(
      CallContext context, ByteString key, Function<GetResult, Decision<T>> decide) {
    return updateWithVersion(context, key, decide).thenApply(Versioned::result);
  }

  /** As {@link #update}, and also returns the new version. */
  public <T> CompletableFuture<Versioned<T>> updateWithVersion(
      CallContext context, ByteString key, Function<GetResult, Decision<T>> decide) {
    long deadline = System.nanoTime() + RETRY_TIMEOUT_NANOS;
    CompletableFuture<Boolean> finished = new CompletableFuture<>();
    CompletableFuture<?> previous = latestUpdates.put(key, finished);
    CompletableFuture<Versioned<T>> result =
        previous == null
            ? attempt(context, key, decide, deadline)
            : previous.thenComposeAsync(done -> attempt(context, key, decide, deadline));
    return result.whenComplete((value, failure) -> {
      latestUpdates.remove(key, finished);
      finished.complete(true);
    });
  }

  /** Adds to or subtracts from a decimal value. {@code amount} is unsigned. */
  public CompletableFuture<IncrementResponse> increment(
      CallContext context, ByteString key, long amount, boolean down) {
    return update(
        context,
        key,
        read -> {
          if (!read.hasValue()) {
            return new Decision<>(IncrementResponse.getDefaultInstance(), null);
          }
          long next = sum(read.getValue(), amount, down);
          ByteString digits = ByteString.copyFromUtf8(Long.toUnsignedString(next));
          return new Decision<>(
              IncrementResponse.newBuilder().setFound(true).setValue(next).build(),
              read.getValue().toBuilder().setData(digits).build());
        });
  }

  /**
   * Returns the value plus or minus the amount. As in memcached, an increment wraps at 2^64 and a
   * decrement stops at 0. Throws if the value is not an unsigned decimal number.
   */
  public static long sum(Value value, long amount, boolean down) {
    long old = number(value.getData());
    return !down ? old + amount : Long.compareUnsigned(old, amount) > 0 ? old - amount : 0;
  }

  private static long number(ByteString data) {
    try {
      return Long.parseUnsignedLong(data.toStringUtf8().strip());
    } catch (NumberFormatException e) {
      throw Status.FAILED_PRECONDITION
          .withDescription("cannot increment or decrement non-numeric value")
          .asRuntimeException();
    }
  }

  private <T> CompletableFuture<Versioned<T>> attempt(
      CallContext context, ByteString key, Function<GetResult, Decision<T>> decide, long deadline) {
    if (System.nanoTime() - deadline > 0) {
      return CompletableFuture.failedFuture(
          Status.ABORTED.withDescription("the key kept changing: try again").asException());
    }
    return cache
        .get(GetRequest.newBuilder().setContext(context).addKeys(key).build())
        .thenCompose(response -> {
          GetResult read = response.getResults(0);
          Decision<T> decision = decide.apply(read);
          return commit(context, key, read, decision)
              .thenCompose(swap ->
                  swap.getApplied()
                      ? CompletableFuture.completedFuture(
                          new Versioned<>(decision.result(), swap.getVersion()))
                      : attempt(context, key, decide, deadline));
        });
  }

  private CompletableFuture<CompareAndSetResponse> commit(
      CallContext context, ByteString key, GetResult read, Decision<?> decision) {
    Value value = decision.value();
    if (value == null && read.hasValue() && !decision.deletes()) {
      return CompletableFuture.completedFuture(
          CompareAndSetResponse.newBuilder()
              .setApplied(true)
              .setVersion(read.getVersion())
              .build());
    }
    CompareAndSetRequest.Builder swap =
        CompareAndSetRequest.newBuilder()
            .setContext(context)
            .setKey(key)
            .setExpectedVersion(read.getVersion());
    if (value != null) {
      CacheApiLimits.checkValue(value);
      swap.setValue(value);
    }
    return cache.compareAndSet(swap.build());
  }
}
