package dev.shoal.sidecar.tier;

import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.cache.v1.GetResult;
import it.unimi.dsi.fastutil.ints.IntList;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Reads the parts of a batch from several nodes at once, and gathers their answers. If anything
 * goes wrong the batch is read again whole, from one node, which is safe because a read without
 * leases has no effect.
 */
final class SplitReads {
  /** The keys that one node is asked for, as indices into the batch. */
  record Part(NodeChannel node, IntList keys) {}

  /**
   * A node turns a key that it cannot get within 600 ms into a miss, so one that takes longer than
   * this is itself in trouble.
   */
  private static final Duration PART_TIMEOUT = Duration.ofSeconds(1);

  /**
   * A silent node would delay every split batch, but only its own share of whole ones. After a part
   * has failed, batches therefore stay whole for about as long as a failover takes.
   */
  private static final long PAUSE_NANOS = Duration.ofSeconds(10).toNanos();

  /**
   * The limit on the values that wait here for the other parts of their batches. It is below the
   * limit on a response, so only a node ever has to refuse a batch as too large.
   */
  private static final long MAX_HELD_BYTES = 8 << 20;

  private static final int OVERHEAD_BYTES_PER_RESULT = 128;

  private final AtomicLong heldBytes = new AtomicLong();
  private volatile long pausedUntilNanos = System.nanoTime();

  boolean isPaused() {
    return System.nanoTime() - pausedUntilNanos < 0;
  }

  /**
   * Reads the batch in parts. The response names the node of the first part.
   *
   * @param readWhole reads the batch from one node, other than the given one if that is not null
   */
  CompletableFuture<GetResponse> read(
      GetRequest request,
      List<Part> parts,
      Function<@Nullable NodeChannel, CompletableFuture<GetResponse>> readWhole) {
    Gathering gathering = new Gathering(request.getKeysCount(), parts, readWhole);
    for (Part part : parts) {
      GetRequest.Builder share = GetRequest.newBuilder();
      part.keys().forEach(key -> share.addKeys(request.getKeys(key)));
      part.node()
          .call(CacheGrpc.getGetMethod(), share.build(), PART_TIMEOUT)
          .handle((answer, failure) -> gathering.take(part, answer));
    }
    return gathering.response;
  }

  private final class Gathering {
    final CompletableFuture<GetResponse> response = new CompletableFuture<>();
    private final GetResult[] results;
    private final String firstNode;
    private final Function<@Nullable NodeChannel, CompletableFuture<GetResponse>> readWhole;

    /** The parts that are still awaited, which is 0 also once the gathering has been given up. */
    private int partsLeft;

    private long bytes;

    Gathering(
        int keys,
        List<Part> parts,
        Function<@Nullable NodeChannel, CompletableFuture<GetResponse>> readWhole) {
      this.readWhole = readWhole;
      results = new GetResult[keys];
      firstNode = parts.getFirst().node().name();
      partsLeft = parts.size();
    }

    /** Takes a part's answer, which is null if its call failed. Returns whether it was used. */
    synchronized boolean take(Part part, @Nullable GetResponse answer) {
      if (partsLeft == 0) {
        return false;
      }
      if (answer == null || answer.getResultsCount() != part.keys().size()) {
        giveUp(part.node());
        return false;
      }
      long partBytes = 0;
      for (int i = 0; i < part.keys().size(); i++) {
        GetResult result = answer.getResults(i);
        results[part.keys().getInt(i)] = result;
        partBytes += OVERHEAD_BYTES_PER_RESULT + result.getValue().getData().size();
      }
      bytes += partBytes;
      if (heldBytes.addAndGet(partBytes) > MAX_HELD_BYTES) {
        giveUp(null);
        return false;
      }
      if (--partsLeft == 0) {
        heldBytes.addAndGet(-bytes);
        response.complete(
            GetResponse.newBuilder()
                .addAllResults(Arrays.asList(results))
                .setNode(firstNode)
                .build());
      }
      return true;
    }

    private void giveUp(@Nullable NodeChannel failed) {
      pausedUntilNanos = System.nanoTime() + PAUSE_NANOS;
      partsLeft = 0;
      heldBytes.addAndGet(-bytes);
      Arrays.fill(results, GetResult.getDefaultInstance());
      readWhole
          .apply(failed)
          .handle((whole, failure) ->
              failure == null ? response.complete(whole) : response.completeExceptionally(failure));
    }
  }
}
