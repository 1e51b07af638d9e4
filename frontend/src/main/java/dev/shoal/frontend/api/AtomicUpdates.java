package dev.shoal.frontend.api;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CallContext;
import dev.shoal.cache.v1.CompareAndSetRequest;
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
 * Atomic changes that depend on a key's value: read it, decide, compare-and-set, and start again if
 * it changed meanwhile.
 *
 * <p>Any read may be a miss, so "absent" is believed only once the home has confirmed it, and it
 * then takes effect as a delete. A value can never come back after a caller was told it is gone.
 */
public final class AtomicUpdates {
  private static final long DEADLINE = TimeUnit.SECONDS.toNanos(5);

  /**
   * What to make of a read.
   *
   * @param value what to store, or null to leave the key as it was read
   */
  public record Decision<T>(T result, @Nullable Value value) {}

  private final CacheApi cache;

  /** One process's updates of a key take turns, so that only processes contend. */
  private final Map<ByteString, CompletableFuture<?>> lastInLine = new ConcurrentHashMap<>();

  public AtomicUpdates(CacheApi cache) {
    this.cache = cache;
  }

  /** {@code decide} may be called several times, and may throw to fail the update. */
  public <T> CompletableFuture<T> update(
      CallContext context, ByteString key, Function<GetResult, Decision<T>> decide) {
    long deadline = System.nanoTime() + DEADLINE;
    CompletableFuture<Boolean> turnOver = new CompletableFuture<>();
    CompletableFuture<?> ahead = lastInLine.put(key, turnOver);
    CompletableFuture<T> result =
        ahead == null
            ? attempt(context, key, decide, deadline)
            : ahead.thenComposeAsync(done -> attempt(context, key, decide, deadline));
    return result.whenComplete((value, failure) -> {
      lastInLine.remove(key, turnOver);
      turnOver.complete(true);
    });
  }

  /** {@code amount} is unsigned. */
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

  /** It wraps going up and stops at 0 going down. Throws if the value is no unsigned number. */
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

  private <T> CompletableFuture<T> attempt(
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
          return commit(context, key, read, decision.value())
              .thenCompose(applied ->
                  applied
                      ? CompletableFuture.completedFuture(decision.result())
                      : attempt(context, key, decide, deadline));
        });
  }

  private CompletableFuture<Boolean> commit(
      CallContext context, ByteString key, GetResult read, @Nullable Value value) {
    if (value == null && read.hasValue()) {
      return CompletableFuture.completedFuture(true);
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
    return cache.compareAndSet(swap.build()).thenApply(done -> done.getApplied());
  }
}
