package dev.shoal.node.snapshot;

import com.google.protobuf.InvalidProtocolBufferException;
import dev.shoal.cache.v1.Value;
import dev.shoal.fleet.v1.StoredVersion;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.node.store.NodeStore;
import dev.shoal.node.store.ObjectCopy;
import dev.shoal.node.store.StorePartition;
import dev.shoal.node.store.StoreReader;
import dev.shoal.protocol.hashing.WireHashes;
import java.util.function.LongConsumer;
import org.jspecify.annotations.Nullable;

/** Keeps the latest version of each key in the node's store, whose only writer it is. */
final class LatestVersionStore {
  /** The run of a version at its own home. */
  static final long AT_HOME = 0;

  record Item(VersionedValue version, long run) {}

  private final EventContext turn;
  private final NodeStore store;
  private final StoreReader reader;
  private final LongConsumer evicted;

  /** {@code evicted} hears of each item that the store drops by itself. */
  LatestVersionStore(EventContext turn, NodeStore store, LongConsumer evicted) {
    this.turn = turn;
    this.store = store;
    this.evicted = evicted;
    reader = store.newReader();
  }

  /** Null also for an item that has expired, or that a lapse of its slot's lease has ended. */
  @Nullable Item get(long hash) {
    ObjectCopy copy = partitionOf(hash).inspect(hash, turn.moment());
    if (copy == null) {
      return null;
    }
    try {
      StoredVersion stored = StoredVersion.parseFrom(copy.value().getData());
      Value value = copy.value().toBuilder().setData(stored.getData()).build();
      VersionedValue version =
          new VersionedValue(
              CommitVectorClock.of(stored.getCreation()), copy.version(), copy.key(), value);
      return new Item(version, stored.getRun());
    } catch (InvalidProtocolBufferException e) {
      throw new IllegalStateException("the store holds an item that this mode did not write", e);
    }
  }

  /** The id of whatever is under the hash, readable or not, or 0. */
  long idOf(long hash) {
    return partitionOf(hash).versionOf(hash);
  }

  /** Whether what is put under the hash can be read back. */
  boolean isUsable(long hash) {
    return store.leases().isLive(WireHashes.slotOf(hash), turn.now());
  }

  /** A version with no value, or too large for the store, leaves nothing under the hash. */
  void put(long hash, VersionedValue version, long run) {
    Value value = version.value();
    if (value == null) {
      remove(hash);
      return;
    }
    StoredVersion.Builder stored = StoredVersion.newBuilder().setData(value.getData()).setRun(run);
    stored.setCreation(version.creation().toMessage());
    Value wrapped = value.toBuilder().setData(stored.build().toByteString()).build();
    int epoch = store.leases().epoch(WireHashes.slotOf(hash));
    partitionOf(hash)
        .put(
            hash,
            new ObjectCopy(version.key(), wrapped, version.id()),
            epoch,
            run == AT_HOME,
            turn.moment(),
            evicted);
  }

  void remove(long hash) {
    partitionOf(hash).remove(hash);
  }

  void countRead(long hash) {
    reader.warm(hash);
  }

  void sweep() {
    for (int i = 0; i < store.partitionCount(); i++) {
      store.partition(i).sweep(turn.moment(), evicted);
    }
  }

  private StorePartition partitionOf(long hash) {
    return store.partition(store.partitionOf(hash));
  }
}
