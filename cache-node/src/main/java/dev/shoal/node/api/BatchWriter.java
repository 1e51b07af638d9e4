package dev.shoal.node.api;

import dev.shoal.fleet.v1.Refusal;
import dev.shoal.fleet.v1.WriteKind;
import dev.shoal.fleet.v1.Written;
import dev.shoal.node.holder.CopyHolder;
import dev.shoal.node.holder.KeyWrite;
import dev.shoal.node.tracking.AccessTracker;
import dev.shoal.protocol.hashing.WireHashes;
import io.grpc.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Writes a batch of keys, each through its own home. */
record BatchWriter(BatchDispatcher batches, CallMemoryBudget budget, AccessTracker tracker) {
  /** Applies the change for each entry, and builds the response from the homes' answers. */
  <T, R> CompletableFuture<R> apply(
      List<T> entries, Function<T, KeyWrite> toChange, Function<List<Written>, R> toResponse) {
    KeyWrite[] changes = new KeyWrite[entries.size()];
    long[] hashes = new long[changes.length];
    long bytes = 0;
    for (int i = 0; i < changes.length; i++) {
      changes[i] = toChange.apply(entries.get(i));
      hashes[i] = WireHashes.ofKey(changes[i].key());
      bytes += changes[i].bytes();
    }
    @Nullable Written[] answers = new Written[changes.length];
    return batches.runAll(
        new BatchDispatcher.Batch<R>(hashes, budget) {
          @Override
          void start(CopyHolder holder, int index) {
            holder.write(
                hashes[index],
                changes[index],
                answer -> {
                  answers[index] = answer;
                  keyDone();
                });
          }

          @Override
          R respond() {
            List<Written> all = new ArrayList<>(answers.length);
            for (int i = 0; i < answers.length; i++) {
              all.add(conclude(hashes[i], changes[i].kind(), answers[i]));
            }
            return toResponse.apply(all);
          }
        },
        bytes);
  }

  private Written conclude(long hash, WriteKind kind, @Nullable Written answer) {
    if (kind == WriteKind.WRITE_KIND_FILL) {
      // A fill is part of a read, and reads never fail. A fill without an answer is reported as not
      // stored.
      return Objects.requireNonNullElse(answer, Written.getDefaultInstance());
    }
    if (answer == null && kind == WriteKind.WRITE_KIND_BEGIN) {
      // This is reported as a refused lease, so that the batch's other leases can be ended.
      return Written.getDefaultInstance();
    }
    if (answer == null) {
      throw Status.UNAVAILABLE
          .withDescription(
              "the key's home did not answer: the write may or may not have taken effect")
          .asRuntimeException();
    }
    if (kind != WriteKind.WRITE_KIND_END && answer.getRefusal() == Refusal.REFUSAL_NONE) {
      tracker.wrote(hash, answer.getFormerHoldersCount());
    }
    return answer;
  }
}
