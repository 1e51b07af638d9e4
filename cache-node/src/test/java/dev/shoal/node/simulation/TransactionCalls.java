package dev.shoal.node.simulation;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.Abort;
import dev.shoal.cache.v1.CommitRequest;
import dev.shoal.cache.v1.CommitResponse;
import dev.shoal.cache.v1.SnapshotGetRequest;
import dev.shoal.cache.v1.SnapshotGetResponse;
import dev.shoal.frontend.api.CacheApi;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** The calls of one transaction, in strings. */
final class TransactionCalls {
  ByteString snapshot = ByteString.EMPTY;
  private final CommitRequest.Builder commit = CommitRequest.newBuilder();

  CompletableFuture<SnapshotGetResponse> read(CacheApi cache, List<String> keys) {
    SnapshotGetRequest.Builder request = SnapshotGetRequest.newBuilder().setSnapshot(snapshot);
    keys.forEach(key -> request.addKeys(SingleKeyCalls.bytes(key)));
    return cache
        .snapshotGet(request.build())
        .thenApply(response -> {
          snapshot = response.getAbort() == Abort.ABORT_NONE ? response.getSnapshot() : snapshot;
          for (int i = 0; i < response.getResultsCount(); i++) {
            commit
                .addReadsBuilder()
                .setKey(request.getKeys(i))
                .setVersion(response.getResults(i).getVersion());
          }
          return response;
        });
  }

  /** An empty value deletes its key. */
  CompletableFuture<CommitResponse> commit(CacheApi cache, Map<String, String> writes) {
    for (String key : writes.keySet().stream().sorted().toList()) {
      var entry = commit.addWritesBuilder().setKey(SingleKeyCalls.bytes(key));
      if (!writes.get(key).isEmpty()) {
        entry.setValue(SingleKeyCalls.value(writes.get(key)));
      }
    }
    return cache.commit(commit.setSnapshot(snapshot).build());
  }
}
