package dev.shoal.node.simulation;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.BeginWriteRequest;
import dev.shoal.cache.v1.CompareAndSetRequest;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cache.v1.EndWriteRequest;
import dev.shoal.cache.v1.Entry;
import dev.shoal.cache.v1.FillRequest;
import dev.shoal.cache.v1.GetRequest;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.InvalidateRequest;
import dev.shoal.cache.v1.LeasedKey;
import dev.shoal.cache.v1.RenewWriteRequest;
import dev.shoal.cache.v1.SetRequest;
import dev.shoal.cache.v1.Value;
import dev.shoal.frontend.api.CacheApi;
import java.util.concurrent.CompletableFuture;

/** The cache API for one key at a time, in strings. A null value leaves the key absent. */
record SingleKeyCalls(CacheApi cache) {
  static String text(GetResult result) {
    return result.hasValue() ? result.getValue().getData().toStringUtf8() : null;
  }

  CompletableFuture<GetResult> get(String key, boolean lease) {
    return cache
        .get(GetRequest.newBuilder().addKeys(bytes(key)).setLease(lease).build())
        .thenApply(response -> response.getResults(0));
  }

  CompletableFuture<Boolean> fill(String key, long lease, String value) {
    return cache
        .fill(FillRequest.newBuilder().addEntries(leased(key, lease, value)).build())
        .thenApply(response -> response.getStored(0));
  }

  CompletableFuture<Boolean> set(String key, Value value) {
    Entry.Builder entry = Entry.newBuilder().setKey(bytes(key)).setValue(value);
    return cache
        .set(SetRequest.newBuilder().addEntries(entry).build())
        .thenApply(response -> response.getStored(0));
  }

  CompletableFuture<Boolean> set(String key, String value) {
    return set(key, value(value));
  }

  CompletableFuture<Boolean> delete(String key) {
    return cache
        .delete(DeleteRequest.newBuilder().addKeys(bytes(key)).build())
        .thenApply(response -> response.getExisted(0));
  }

  CompletableFuture<?> discard(String key) {
    return cache.delete(DeleteRequest.newBuilder().addKeys(bytes(key)).setDiscard(true).build());
  }

  CompletableFuture<Long> beginWrite(String key) {
    return cache
        .beginWrite(BeginWriteRequest.newBuilder().addKeys(bytes(key)).build())
        .thenApply(response -> response.getLeases(0));
  }

  CompletableFuture<Boolean> renewWrite(String key, long lease) {
    return cache
        .renewWrite(RenewWriteRequest.newBuilder().addEntries(leased(key, lease, null)).build())
        .thenApply(response -> response.getRenewed(0));
  }

  CompletableFuture<Boolean> endWrite(String key, long lease, String value) {
    return cache
        .endWrite(EndWriteRequest.newBuilder().addEntries(leased(key, lease, value)).build())
        .thenApply(response -> response.getStored(0));
  }

  CompletableFuture<Boolean> compareAndSet(String key, long version, String value) {
    return compareAndSet(key, version, value(value));
  }

  CompletableFuture<Boolean> compareAndSet(String key, long version, Value value) {
    return cache
        .compareAndSet(
            CompareAndSetRequest.newBuilder()
                .setKey(bytes(key))
                .setExpectedVersion(version)
                .setValue(value)
                .build())
        .thenApply(response -> response.getApplied());
  }

  CompletableFuture<?> invalidate(String namespace) {
    return cache.invalidate(InvalidateRequest.newBuilder().setNamespace(bytes(namespace)).build());
  }

  static Value value(String text) {
    return Value.newBuilder().setData(bytes(text)).build();
  }

  static ByteString bytes(String text) {
    return ByteString.copyFromUtf8(text);
  }

  private static LeasedKey leased(String key, long lease, String value) {
    LeasedKey.Builder entry = LeasedKey.newBuilder().setKey(bytes(key)).setLease(lease);
    return (value == null ? entry : entry.setValue(value(value))).build();
  }
}
