package dev.shoal.client;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.Abort;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.CallContext;
import dev.shoal.cache.v1.CommitRequest;
import dev.shoal.cache.v1.CommitResponse;
import dev.shoal.cache.v1.Entry;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.KeyVersion;
import dev.shoal.cache.v1.SnapshotGetRequest;
import dev.shoal.cache.v1.SnapshotGetResponse;
import dev.shoal.cache.v1.Value;
import dev.shoal.client.TransactionAbortedException.Reason;
import java.util.Collection;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Reads one consistent state of many keys, and writes all of its changes or none. It needs a fleet
 * in Snapshot mode. The fleet keeps nothing for it, so one that is not committed can simply be
 * dropped. For one thread at a time.
 *
 * <p>Reads and the commit throw {@link TransactionAbortedException} if it must start again, and
 * {@link CacheUnavailableException} if the node does not answer.
 */
public final class Transaction {
  /** What {@link Shoal#transact} runs, perhaps several times. */
  @FunctionalInterface
  public interface Work<T extends @Nullable Object, E extends Exception> {
    T run(Transaction transaction) throws E;
  }

  private final FleetConnection connection;
  private final TransactionReads source;
  private final ThreadLocal<ByteString> lastCommit;
  private final Map<ByteString, GetResult> reads = new LinkedHashMap<>();
  private final Map<ByteString, Entry> writes = new LinkedHashMap<>();
  private CallContext context = FleetConnection.context();
  private ByteString snapshot;
  private boolean ended;

  Transaction(FleetConnection connection, ThreadLocal<ByteString> lastCommit) {
    this.connection = connection;
    this.lastCommit = lastCommit;
    source = new TransactionReads(connection);
    snapshot = lastCommit.get();
  }

  /**
   * Returns the object, or null if the cache did not have it. Null does not mean that a database
   * behind the cache lacks it.
   */
  public <K, V> @Nullable V get(Cache<K, V> cache, K key) {
    return getAll(cache, List.of(key)).get(key);
  }

  /**
   * Returns the objects that the cache had, in the order of {@code keys}, with this transaction's
   * own changes applied.
   */
  public <K, V> Map<K, V> getAll(Cache<K, V> cache, Collection<K> keys) {
    requireOpen();
    Map<K, ByteString> encoded = new LinkedHashMap<>();
    keys.forEach(key -> encoded.put(key, cache.encoding().key(key)));
    fetch(encoded.values());
    Map<K, V> found = new LinkedHashMap<>();
    encoded.forEach((key, bytes) -> {
      Value value = valueOf(bytes);
      if (value != null) {
        found.put(key, cache.encoding().decode(value));
      }
    });
    return found;
  }

  /** Stores the object at the commit. */
  public <K, V> Transaction put(Cache<K, V> cache, K key, V value) {
    Value encoded = cache.encoding().value(value);
    ClientLimits.check("a value", encoded.getData().size(), ClientLimits.VALUE_BYTES, "bytes");
    return write(Entry.newBuilder().setKey(cache.encoding().key(key)).setValue(encoded));
  }

  /** Removes the object at the commit. */
  public <K, V> Transaction delete(Cache<K, V> cache, K key) {
    return write(Entry.newBuilder().setKey(cache.encoding().key(key)));
  }

  /**
   * Writes the changes, provided that no key that was read has changed since. A transaction with no
   * changes makes no call.
   *
   * @throws CacheUnavailableException if it may or may not have taken effect
   */
  public void commit() {
    requireOpen();
    ended = true;
    if (writes.isEmpty()) {
      return;
    }
    ClientLimits.check("a transaction's reads", reads.size(), ClientLimits.BATCH_KEYS, "keys");
    CommitRequest.Builder request =
        CommitRequest.newBuilder().setContext(context).setSnapshot(snapshot);
    reads.forEach((key, read) ->
        request.addReads(KeyVersion.newBuilder().setKey(key).setVersion(read.getVersion())));
    CommitResponse response =
        connection.write(
            CacheGrpc.getCommitMethod(), request.addAllWrites(writes.values()).build());
    check(response.getAbort());
    lastCommit.set(response.getSnapshot());
  }

  private void fetch(Collection<ByteString> keys) {
    Set<ByteString> unknown = new LinkedHashSet<>(keys);
    unknown.removeIf(key -> reads.containsKey(key) || writes.containsKey(key));
    if (unknown.isEmpty()) {
      return;
    }
    ClientLimits.check("a batch", unknown.size(), ClientLimits.BATCH_KEYS, "keys");
    if (!connection.mayHit()) {
      throw new CacheUnavailableException(
          "The gate in the database is closed or cannot be read, so the cache may be stale");
    }
    List<GetResult> found = source.fromSharedMemory(unknown, context.getRequestType());
    Iterator<GetResult> results = (found != null ? found : askNode(unknown)).iterator();
    unknown.forEach(key -> reads.put(key, results.next()));
  }

  private List<GetResult> askNode(Collection<ByteString> keys) {
    SnapshotGetResponse response =
        source.fromNode(
            SnapshotGetRequest.newBuilder()
                .setContext(context)
                .setSnapshot(snapshot)
                .addAllKeys(keys)
                .build());
    check(response.getAbort());
    snapshot = response.getSnapshot();
    context = context.toBuilder().setNode(response.getNode()).build();
    return response.getResultsList();
  }

  private @Nullable Value valueOf(ByteString key) {
    Entry written = writes.get(key);
    if (written != null) {
      return written.hasValue() ? written.getValue() : null;
    }
    GetResult read = reads.get(key);
    return read != null && read.hasValue() ? read.getValue() : null;
  }

  private Transaction write(Entry.Builder entry) {
    requireOpen();
    int count = writes.size() + (writes.containsKey(entry.getKey()) ? 0 : 1);
    ClientLimits.check("a transaction's writes", count, ClientLimits.BATCH_KEYS, "keys");
    writes.put(entry.getKey(), entry.build());
    return this;
  }

  private void check(Abort abort) {
    if (abort != Abort.ABORT_NONE) {
      ended = true;
      throw new TransactionAbortedException(
          switch (abort) {
            case ABORT_CONFLICT -> Reason.CONFLICT;
            case ABORT_SNAPSHOT_TOO_OLD -> Reason.SNAPSHOT_TOO_OLD;
            case ABORT_FLEET_CHANGED -> Reason.FLEET_CHANGED;
            case ABORT_LEASED -> Reason.LEASED;
            default -> Reason.UNAVAILABLE;
          });
    }
  }

  private void requireOpen() {
    if (ended) {
      throw new IllegalStateException("this transaction has ended: begin another");
    }
  }
}
