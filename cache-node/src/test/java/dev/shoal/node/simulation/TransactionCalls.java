package dev.shoal.node.simulation;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.Abort;
import dev.shoal.cache.v1.CommitRequest;
import dev.shoal.cache.v1.CommitResponse;
import dev.shoal.cache.v1.SnapshotGetRequest;
import dev.shoal.cache.v1.SnapshotGetResponse;
import dev.shoal.frontend.api.CacheApi;
import dev.shoal.memory.CopyReader;
import dev.shoal.memory.SnapshotReadPermit;
import dev.shoal.memory.VersionHeader;
import dev.shoal.node.api.SnapshotCacheApi;
import dev.shoal.node.store.ClockReading;
import dev.shoal.protocol.hashing.WireHashes;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;

/** The calls of one transaction, in strings. */
final class TransactionCalls {
  ByteString snapshot = ByteString.EMPTY;
  SnapshotReadPermit permit = SnapshotReadPermit.NONE;
  private SimulatedNode issuer;
  private final CommitRequest.Builder commit = CommitRequest.newBuilder();

  CompletableFuture<SnapshotGetResponse> read(CacheApi cache, List<String> keys) {
    return cache.snapshotGet(request(keys)).thenApply(response -> note(keys, response));
  }

  /** Calls the node as a client that has its memory mapped does. */
  CompletableFuture<SnapshotGetResponse> readWithPermit(SimulatedNode node, List<String> keys) {
    return ((SnapshotCacheApi) node.cache)
        .snapshotGetWithPermit(request(keys))
        .thenApply(read -> {
          permit = read.permit();
          issuer = node;
          return note(keys, read.response());
        });
  }

  /**
   * Reads the memory of the node that gave the permit, even if that is paused or dead. Returns null
   * unless every key may be read there.
   */
  SnapshotGetResponse readMemory(List<String> keys) {
    if (issuer == null) {
      return null;
    }
    SnapshotGetResponse.Builder response = SnapshotGetResponse.newBuilder().setSnapshot(snapshot);
    CopyReader reader = issuer.node.store().newReader().copies();
    ClockReading now = issuer.now();
    for (String name : keys) {
      byte[] key = SingleKeyCalls.bytes(name).toByteArray();
      long hash = WireHashes.ofKey(key);
      if (!reader.find(hash, key, 0, key.length)) {
        return null;
      }
      ByteBuffer item = ByteBuffer.allocate(reader.valueLength());
      if (!reader.copyValue(item.array(), 0, now.nanos(), now.epochSecond())
          || !permit.allows(hash, reader.version(), VersionHeader.readFrom(item))) {
        return null;
      }
      response
          .addResultsBuilder()
          .setVersion(reader.version())
          .getValueBuilder()
          .setData(ByteString.copyFrom(item));
    }
    return note(keys, response.build());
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

  private SnapshotGetRequest request(List<String> keys) {
    SnapshotGetRequest.Builder request = SnapshotGetRequest.newBuilder().setSnapshot(snapshot);
    keys.forEach(key -> request.addKeys(SingleKeyCalls.bytes(key)));
    return request.build();
  }

  private SnapshotGetResponse note(List<String> keys, SnapshotGetResponse response) {
    snapshot = response.getAbort() == Abort.ABORT_NONE ? response.getSnapshot() : snapshot;
    for (int i = 0; i < response.getResultsCount(); i++) {
      commit
          .addReadsBuilder()
          .setKey(SingleKeyCalls.bytes(keys.get(i)))
          .setVersion(response.getResults(i).getVersion());
    }
    return response;
  }
}
