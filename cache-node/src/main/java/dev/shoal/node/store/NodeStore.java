package dev.shoal.node.store;

import dev.shoal.fleet.v1.Usage;
import dev.shoal.memory.KeyHash;
import dev.shoal.memory.SlotLeases;
import dev.shoal.memory.StoreGeometry;
import dev.shoal.memory.StoreMemory;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;

/**
 * A node's cache memory, which holds the slots' heartbeat leases and the partitions among which the
 * slots are divided.
 */
public final class NodeStore {
  private final StoreLayout layout;
  private final EvictionScorer policy;
  private final StoreMemory memory;
  private final List<StorePartition> partitions = new ArrayList<>();

  /**
   * Creates a store on the given memory. It does not touch the partitions' memory, so that the core
   * which owns a partition is the first to touch it and gets pages on its own NUMA node.
   *
   * @param bytes a segment of {@link StoreLayout#totalBytes} in which every index is empty
   * @param secret a random number that is never sent over a network
   */
  public NodeStore(
      MemorySegment bytes,
      StoreLayout layout,
      EvictionScorer policy,
      long incarnation,
      long secret) {
    this.layout = layout;
    this.policy = policy;
    memory =
        new StoreMemory(
            (offset, size) -> bytes.asSlice(offset, size).asByteBuffer(),
            incarnation,
            layout.geometry(),
            secret);
    for (int i = 0; i < layout.partitions(); i++) {
      long items = (layout.capacityItems() + i) / layout.partitions();
      partitions.add(new StorePartition(memory, i, policy, items, secret + i));
    }
    memory.leases().revokeAll();
    memory.header().publish(incarnation, layout.geometry(), secret);
  }

  /**
   * Creates a store in private memory, for simulations and tests. The same seed gives the same
   * evictions.
   */
  public static NodeStore inProcess(StoreLayout layout, EvictionScorer policy, long seed) {
    MemorySegment bytes = Arena.ofAuto().allocate(layout.totalBytes(), StoreGeometry.PAGE_BYTES);
    return new NodeStore(bytes, layout, policy, 1, KeyHash.mix(seed));
  }

  public StoreLayout layout() {
    return layout;
  }

  public SlotLeases leases() {
    return memory.leases();
  }

  public StoreReader newReader() {
    return new StoreReader(memory, policy);
  }

  public int partitionCount() {
    return partitions.size();
  }

  /** Returns the number of the partition that owns the key's slot. */
  public int partitionOf(long keyHash) {
    return layout.geometry().partitionOf(keyHash);
  }

  public StorePartition partition(int number) {
    return partitions.get(number);
  }

  public long items() {
    return partitions.stream().mapToLong(StorePartition::items).sum();
  }

  /** Returns how many copies were removed to make room for others. */
  public long evictions() {
    return partitions.stream().mapToLong(StorePartition::evictions).sum();
  }

  public Usage usage() {
    return Usage.newBuilder()
        .setItems(items())
        .setBytes(partitions.stream().mapToLong(StorePartition::bytes).sum())
        .setCapacityItems(partitions.stream().mapToLong(StorePartition::capacityItems).sum())
        .setCapacityBytes(partitions.stream().mapToLong(StorePartition::capacityBytes).sum())
        .setOverheadBytes(StorePartition.OVERHEAD_BYTES)
        .build();
  }
}
