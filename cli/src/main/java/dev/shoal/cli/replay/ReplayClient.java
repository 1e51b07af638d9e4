package dev.shoal.cli.replay;

import com.google.common.collect.Lists;
import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.CacheGrpc.CacheBlockingStub;
import dev.shoal.cache.v1.CallContext;
import dev.shoal.cache.v1.Entry;
import dev.shoal.cache.v1.FillRequest;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.LeasedKey;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.cache.v1.Value;
import dev.shoal.protocol.limits.CacheApiLimits;
import io.grpc.Channel;
import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;

/**
 * Makes one request's calls, as an application would: it fills what it misses, and writes through.
 */
final class ReplayClient {
  private static final Value VALUE =
      Value.newBuilder().setData(ByteString.copyFrom(new byte[100])).build();
  private static final Duration CALL_TIMEOUT = Duration.ofSeconds(10);

  /** How long a failed call is retried. It is long enough for a dead node's slots to fail over. */
  private static final Duration RETRY_TIMEOUT = Duration.ofSeconds(30);

  private static final Duration RETRY_PAUSE = Duration.ofMillis(200);
  private static final Set<Status.Code> TRANSIENT_FAILURES =
      Set.of(
          Status.Code.UNAVAILABLE, Status.Code.DEADLINE_EXCEEDED, Status.Code.RESOURCE_EXHAUSTED);

  /**
   * A key that another caller is still filling is asked for again. The last attempt takes no lease,
   * so the key then counts as a miss.
   */
  private static final int MAX_ATTEMPTS = 20;

  private final CacheBlockingStub cache;

  ReplayClient(Channel sidecar) {
    cache = CacheGrpc.newBlockingStub(sidecar);
  }

  void read(String requestType, List<ByteString> keys, ReplayCounters counts)
      throws InterruptedException {
    for (List<ByteString> batch : Lists.partition(keys, CacheApiLimits.BATCH_KEYS)) {
      CallContext context = CallContext.newBuilder().setRequestType(requestType).build();
      List<ByteString> open = batch;
      for (int attempt = 1; !open.isEmpty(); attempt++) {
        Thread.sleep(attempt - 1);
        GetRequest get =
            GetRequest.newBuilder()
                .setContext(context)
                .addAllKeys(open)
                .setLease(attempt < MAX_ATTEMPTS)
                .build();
        GetResponse answer = call(stub -> stub.get(get));
        context = context.toBuilder().setNode(answer.getNode()).build();
        open = countAndFill(context, open, answer, counts);
      }
    }
  }

  void write(String requestType, List<ByteString> keys) throws InterruptedException {
    for (List<ByteString> batch : Lists.partition(keys, CacheApiLimits.BATCH_KEYS)) {
      SetRequest.Builder set =
          SetRequest.newBuilder().setContext(CallContext.newBuilder().setRequestType(requestType));
      batch.forEach(key -> set.addEntries(Entry.newBuilder().setKey(key).setValue(VALUE)));
      call(stub -> stub.set(set.build()));
    }
  }

  /** Counts the results and fills the misses. Returns the keys that another caller is filling. */
  private List<ByteString> countAndFill(
      CallContext context, List<ByteString> keys, GetResponse answer, ReplayCounters counts)
      throws InterruptedException {
    List<ByteString> filling = new ArrayList<>();
    FillRequest.Builder fill = FillRequest.newBuilder().setContext(context);
    for (int i = 0; i < keys.size(); i++) {
      GetResult result = answer.getResults(i);
      if (result.getOutcome() == Outcome.OUTCOME_FILLING) {
        filling.add(keys.get(i));
        continue;
      }
      counts.add(answer.getNode(), result.getOutcome());
      if (result.getLease() != 0) {
        fill.addEntries(
            LeasedKey.newBuilder().setKey(keys.get(i)).setLease(result.getLease()).setValue(VALUE));
      }
    }
    if (fill.getEntriesCount() > 0) {
      call(stub -> stub.fill(fill.build()));
    }
    return filling;
  }

  private <T> T call(Function<CacheBlockingStub, T> call) throws InterruptedException {
    long startNanos = System.nanoTime();
    while (true) {
      try {
        return call.apply(cache.withDeadlineAfter(CALL_TIMEOUT));
      } catch (StatusRuntimeException e) {
        if (!TRANSIENT_FAILURES.contains(e.getStatus().getCode())
            || System.nanoTime() - startNanos > RETRY_TIMEOUT.toNanos()) {
          throw e;
        }
        Thread.sleep(RETRY_PAUSE);
      }
    }
  }
}
