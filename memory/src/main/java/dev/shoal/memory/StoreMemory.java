package dev.shoal.memory;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** One process's mapping of the memory of one incarnation of a node. */
public final class StoreMemory {
  /** Maps a range of the memory as a buffer. */
  @FunctionalInterface
  public interface Mapper {
    ByteBuffer map(long offset, int bytes);
  }

  private final long incarnation;
  private final StoreGeometry geometry;
  private final Header header;
  private final SlotLeases leases;
  private final CuckooIndex[] indexes;
  private final ItemFormat[] items;

  public StoreMemory(Mapper mapper, long incarnation, StoreGeometry geometry, long secret) {
    this.incarnation = incarnation;
    this.geometry = geometry;
    header = new Header(mapper.map(0, Header.BYTES));
    leases = new SlotLeases(map(mapper, StoreGeometry.PAGE_BYTES, SlotLeases.BYTES));
    indexes = new CuckooIndex[geometry.partitions()];
    items = new ItemFormat[geometry.partitions()];
    for (int i = 0; i < geometry.partitions(); i++) {
      ByteBuffer partition = map(mapper, geometry.offsetOf(i), geometry.partitionBytes());
      indexes[i] = new CuckooIndex(partition, geometry.buckets(), secret);
      items[i] = new ItemFormat(partition);
    }
  }

  /**
   * Returns whether the memory still belongs to the incarnation that it was mapped for. Once that
   * node has stopped or another process has taken the file over, this stays false.
   */
  public boolean isCurrent() {
    return header.incarnation() == incarnation;
  }

  public long incarnation() {
    return incarnation;
  }

  public StoreGeometry geometry() {
    return geometry;
  }

  public Header header() {
    return header;
  }

  public SlotLeases leases() {
    return leases;
  }

  public CuckooIndex index(int partition) {
    return indexes[partition];
  }

  public ItemFormat items(int partition) {
    return items[partition];
  }

  private static ByteBuffer map(Mapper mapper, long offset, int bytes) {
    return mapper.map(offset, bytes).order(ByteOrder.LITTLE_ENDIAN);
  }
}
