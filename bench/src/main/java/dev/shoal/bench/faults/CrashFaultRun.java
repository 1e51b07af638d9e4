package dev.shoal.bench.faults;

import com.google.protobuf.ByteString;
import dev.shoal.bench.testbed.FaultTestbed;
import dev.shoal.bench.testbed.NamespacedHost;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cache.v1.Entry;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.fleet.v1.SlotRange;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.ViewQueries;
import dev.shoal.runtime.grpc.GrpcTransport;
import io.grpc.ManagedChannel;
import io.grpc.StatusRuntimeException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Kills one node without telling fleet control, and measures what fails and for how long. It calls
 * gRPC directly, since the Java client would hide a failed read behind its loader.
 */
final class CrashFaultRun {
  private static final int KEYS = 2000;
  private static final int BATCH = 50;
  private static final Duration CALL_TIMEOUT = Duration.ofSeconds(30);
  private static final Duration POLL_INTERVAL = Duration.ofMillis(20);

  private final FaultTestbed fleet;
  private final List<ManagedChannel> channels;
  private final List<ByteString> keys =
      IntStream.range(0, KEYS).mapToObj(i -> ByteString.copyFromUtf8("key:" + i)).toList();
  private long reads;
  private long errors;
  private long unexpectedMisses;

  CrashFaultRun(FaultTestbed fleet) {
    this.fleet = fleet;
    channels =
        fleet.wanted().stream()
            .map(host -> GrpcTransport.channel(host.clientAddress()).build())
            .toList();
  }

  void run(CheckReport report) {
    NamespacedHost victim = fleet.wanted().getFirst();
    Predicate<ByteString> homedAtVictim = homedAt(victim, fleet.status().view());
    Set<ByteString> mayMiss = new HashSet<>();
    for (int i = 0; i < KEYS; i++) {
      int holder = i % channels.size();
      if (!set(holder, keys.get(i))) {
        throw new IllegalStateException("a calm fleet did not store a value");
      }
      if (holder == 0 || homedAtVictim.test(keys.get(i))) {
        mayMiss.add(keys.get(i));
      }
    }
    ByteString probe = keys.stream().filter(homedAtVictim).findFirst().orElseThrow();

    long killedAtNanos = System.nanoTime();
    victim.kill();
    var deleting =
        CompletableFuture.supplyAsync(() -> secondsUntil(() -> delete(probe), killedAtNanos));
    var storing = deleting.thenApplyAsync(done -> secondsUntil(() -> set(1, probe), killedAtNanos));
    for (int batch = 0; !storing.isDone(); batch++) {
      read(batch, mayMiss);
    }

    report.check(errors == 0, "%,d reads at the other nodes: %d failed", reads, errors);
    report.check(
        unexpectedMisses == 0,
        "%d missed a key that the node neither held nor was home to",
        unexpectedMisses);
    report.check(
        deleting.join() <= 6, "a key of its slots was deleted after %.1f s", deleting.join());
    report.check(storing.join() - deleting.join() <= 12, "and stored after %.1f s", storing.join());
    channels.forEach(ManagedChannel::shutdownNow);
  }

  private void read(int batch, Set<ByteString> mayMiss) {
    int first = batch * BATCH % KEYS;
    List<ByteString> asked = new ArrayList<>(keys.subList(first, first + BATCH));
    reads += BATCH;
    try {
      GetResponse response =
          cache(1 + batch % (channels.size() - 1))
              .get(GetRequest.newBuilder().addAllKeys(asked).build());
      unexpectedMisses +=
          IntStream.range(0, BATCH)
              .filter(i -> !response.getResults(i).hasValue() && !mayMiss.contains(asked.get(i)))
              .count();
    } catch (StatusRuntimeException e) {
      errors += BATCH;
    }
    LockSupport.parkNanos(POLL_INTERVAL.toNanos());
  }

  private static Predicate<ByteString> homedAt(NamespacedHost host, View view) {
    SlotRange[] slots = ViewQueries.bySlot(view);
    int id =
        view.getMembersList().stream()
            .filter(it -> it.getName().equals(host.name()))
            .findAny()
            .orElseThrow()
            .getId();
    return key -> slots[WireHashes.slotOf(WireHashes.ofKey(key))].getHome() == id;
  }

  private static double secondsUntil(BooleanSupplier works, long sinceNanos) {
    while (!works.getAsBoolean() && System.nanoTime() - sinceNanos < 2 * CALL_TIMEOUT.toNanos()) {
      LockSupport.parkNanos(POLL_INTERVAL.toNanos());
    }
    return (System.nanoTime() - sinceNanos) / 1e9;
  }

  private boolean set(int node, ByteString key) {
    return cache(node)
        .set(SetRequest.newBuilder().addEntries(Entry.newBuilder().setKey(key)).build())
        .getStored(0);
  }

  private boolean delete(ByteString key) {
    try {
      return cache(1).delete(DeleteRequest.newBuilder().addKeys(key).build()).getExistedCount()
          == 1;
    } catch (StatusRuntimeException unavailable) {
      return false;
    }
  }

  private CacheGrpc.CacheBlockingStub cache(int node) {
    return CacheGrpc.newBlockingStub(channels.get(node)).withDeadlineAfter(CALL_TIMEOUT);
  }
}
