package dev.shoal.client;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.SnapshotGetRequest;
import dev.shoal.cache.v1.SnapshotGetResponse;
import dev.shoal.local.v1.ReadPermit;
import dev.shoal.local.v1.SharedMemoryGrpc;
import dev.shoal.local.v1.SnapshotGetWithPermitResponse;
import dev.shoal.memory.SnapshotReadPermit;
import dev.shoal.memory.SnapshotReadPermit.SlotTenure;
import dev.shoal.memory.StoreMemory;
import dev.shoal.memory.VersionHeader;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Makes one transaction's reads. Its calls to the node in this pod bring back a {@link
 * SnapshotReadPermit}, under which later batches are read from shared memory.
 */
final class TransactionReads {
  private final FleetConnection connection;
  private SnapshotReadPermit permit = SnapshotReadPermit.NONE;

  /** The node process that gave the permit, which holds for no other's memory. */
  private long issuerIncarnation;

  TransactionReads(FleetConnection connection) {
    this.connection = connection;
  }

  /**
   * Returns a result for each key if the permit allows all of them to be read from shared memory,
   * and otherwise null.
   */
  @Nullable List<GetResult> fromSharedMemory(Collection<ByteString> keys, String requestType) {
    StoreMemory memory = permit.allowsAnyRead() ? connection.reads().versionedMemory() : null;
    if (memory == null || memory.incarnation() != issuerIncarnation) {
      return null;
    }
    SharedMemoryLookup lookup = SharedMemoryLookup.of(memory, keys);
    List<GetResult> results = new ArrayList<>(keys.size());
    long bytes = 0;
    for (int i = 0; i < keys.size(); i++) {
      byte[] item = lookup.read(i);
      if (item == null) {
        return null;
      }
      ByteBuffer rest = ByteBuffer.wrap(item);
      VersionHeader header = VersionHeader.readFrom(rest);
      bytes += rest.remaining();
      // A batch that is too large goes to the node, which refuses it.
      if (bytes > ClientLimits.TRANSACTION_BYTES
          || !permit.allows(lookup.hash(i), lookup.found().version(), header)) {
        return null;
      }
      results.add(lookup.hit(item, rest.position()));
    }
    connection.reads().report(lookup, requestType);
    return results;
  }

  /** Calls the node, and fails as {@link FleetConnection#write} does. */
  SnapshotGetResponse fromNode(SnapshotGetRequest request) {
    if (connection.reads().versionedMemory() == null) {
      return connection.write(CacheGrpc.getSnapshotGetMethod(), request);
    }
    SnapshotGetWithPermitResponse answer =
        connection.write(SharedMemoryGrpc.getSnapshotGetWithPermitMethod(), request);
    ReadPermit given = answer.getPermit();
    issuerIncarnation = given.getIncarnation();
    permit =
        new SnapshotReadPermit(
            given.getEpoch(),
            given.getClockMap(),
            Set.copyOf(given.getRunsList()),
            given.getHomeSlotsList().stream()
                .map(range -> new SlotTenure(range.getFirst(), range.getLast(), range.getSince()))
                .toList(),
            given.getPurgedThrough());
    return answer.getResponse();
  }
}
