package dev.shoal.node.snapshot;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.shoal.cache.v1.Value;
import dev.shoal.memory.VersionHeader;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.node.store.NodeStore;
import dev.shoal.node.store.ObjectCopy;
import dev.shoal.node.store.StorePartition;
import dev.shoal.node.store.StoreReader;
import dev.shoal.protocol.hashing.WireHashes;
import java.nio.ByteBuffer;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the latest known version of each key in the node's off-heap store, behind a {@link
 * VersionHeader}. In Snapshot mode nothing else writes to that store.
 */
final class LatestVersionStore {
  record Item(VersionedValue version, long run) {}

  private final EventContext context;
  private final NodeStore store;
  private final StoreReader reader;
  private final LongConsumer evicted;

  /**
   * Wraps the node's store. {@code evicted} receives the hash of each item that the store evicts or
   * sweeps away.
   */
  LatestVersionStore(EventContext context, NodeStore store, LongConsumer evicted) {
    this.context = context;
    this.store = store;
    this.evicted = evicted;
    reader = store.newReader();
  }

  /**
   * Returns the item under the hash. It returns null if there is none, if it has expired, or if its
   * slot's heartbeat lease has lapsed since it was stored.
   */
  @Nullable Item get(long hash) {
    ObjectCopy copy = partitionOf(hash).inspect(hash, context.clockReading());
    if (copy == null) {
      return null;
    }
    ByteString item = copy.value().getData();
    ByteBuffer rest = item.asReadOnlyByteBuffer();
    VersionHeader header = VersionHeader.readFrom(rest);
    ByteString data = item.substring(item.size() - rest.remaining());
    Value value = copy.value().toBuilder().setData(data).build();
    return new Item(
        new VersionedValue(CommitVectorClock.of(header), copy.version(), copy.key(), value),
        header.run());
  }

  /**
   * Returns the version id of the item under the hash, even if it is no longer servable, or 0 if
   * there is none.
   */
  long idOf(long hash) {
    return partitionOf(hash).versionOf(hash);
  }

  /**
   * Returns whether the key's slot has a live heartbeat lease, without which an item that is stored
   * cannot be read back.
   */
  boolean isUsable(long hash) {
    return store.leases().isLive(WireHashes.slotOf(hash), context.now());
  }

  /**
   * Stores a version. If it has no value or is too large for the store, the old item is removed and
   * nothing replaces it.
   */
  void put(long hash, VersionedValue version, long run) {
    Value value = version.value();
    if (value == null) {
      remove(hash);
      return;
    }
    VersionHeader header = version.creation().toHeader(run);
    ByteBuffer item = ByteBuffer.allocate(header.maxBytes() + value.getData().size());
    header.writeTo(item);
    value.getData().copyTo(item);
    Value wrapped = value.toBuilder().setData(UnsafeByteOperations.unsafeWrap(item.flip())).build();
    int term = store.leases().term(WireHashes.slotOf(hash));
    partitionOf(hash)
        .put(
            hash,
            new ObjectCopy(version.key(), wrapped, version.id()),
            term,
            run == VersionHeader.AT_HOME,
            context.clockReading(),
            evicted);
  }

  void remove(long hash) {
    partitionOf(hash).remove(hash);
  }

  void countRead(long hash) {
    reader.recordRead(hash);
  }

  void sweep() {
    for (int i = 0; i < store.partitionCount(); i++) {
      store.partition(i).sweep(context.clockReading(), evicted);
    }
  }

  private StorePartition partitionOf(long hash) {
    return store.partition(store.partitionOf(hash));
  }
}
