package dev.shoal.node.store;

import dev.shoal.fleet.v1.Usage;
import dev.shoal.protocol.hashing.Hashes;
import java.lang.foreign.MemorySegment;
import java.util.ArrayList;
import java.util.List;

/** A node's cache memory: the slots' leases, and partitions that share out the slots. */
public final class Store {
  private final SlotLeases leases;
  private final List<Partition> partitions = new ArrayList<>();
  private final List<MemorySegment> directories = new ArrayList<>();

  /**
   * Touches nothing of a partition's memory, which leaves that to the core that will own it.
   *
   * @param memory {@link Layout#totalBytes} of zeroes
   * @param secret random, and never shown to clients
   */
  public Store(MemorySegment memory, Layout layout, EvictionPolicy policy, long secret) {
    leases = new SlotLeases(memory.asSlice(0, SlotLeases.BYTES));
    for (int i = 0; i < layout.partitions(); i++) {
      long index = SlotLeases.BYTES + i * layout.partitionBytes();
      long log = index + layout.indexBytes();
      partitions.add(
          new Partition(
              new HashIndex(memory.asSlice(index, layout.indexBytes()), secret),
              new ItemLog(memory.asSlice(log, layout.logBytes())),
              leases,
              policy,
              (layout.capacityItems() + i) / layout.partitions(),
              secret + i));
      directories.add(memory.asSlice(log + layout.logBytes(), layout.directoryBytes()));
    }
  }

  public SlotLeases leases() {
    return leases;
  }

  public int partitionCount() {
    return partitions.size();
  }

  /** The partition that has the key's slot. */
  public int partitionOf(long keyHash) {
    return Hashes.slotOf(keyHash) % partitions.size();
  }

  public Partition partition(int number) {
    return partitions.get(number);
  }

  /** The memory set aside for the directory of a partition's slots. */
  public MemorySegment directoryMemory(int partition) {
    return directories.get(partition);
  }

  public long items() {
    return partitions.stream().mapToLong(Partition::items).sum();
  }

  public Usage usage() {
    return Usage.newBuilder()
        .setItems(items())
        .setBytes(partitions.stream().mapToLong(Partition::bytes).sum())
        .setCapacityItems(partitions.stream().mapToLong(Partition::capacityItems).sum())
        .setCapacityBytes(partitions.stream().mapToLong(Partition::capacityBytes).sum())
        .setOverheadBytes(Partition.OVERHEAD_BYTES)
        .build();
  }
}
