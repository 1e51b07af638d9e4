package dev.shoal.node.store;

import dev.shoal.memory.StoreGeometry;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.nio.ByteBuffer;

/**
 * The pages of one partition. Items and the directory take pages from the same pool and return them
 * when they shrink. A page's memory is not touched until the page is first taken.
 */
public final class PagePool {
  private final ByteBuffer bytes;
  private final int first;
  private final int count;
  private final IntArrayList returned = new IntArrayList();
  private final int[] chunkBytes;
  private final int[] ordinals;
  private int everTaken;

  /** Creates a pool of the pages from the address {@code first} to the end of the buffer. */
  public PagePool(ByteBuffer bytes, int first) {
    this.bytes = bytes;
    this.first = first;
    count = (bytes.capacity() - first) / StoreGeometry.PAGE_BYTES;
    chunkBytes = new int[count];
    ordinals = new int[count];
  }

  public ByteBuffer bytes() {
    return bytes;
  }

  public int count() {
    return count;
  }

  public int free() {
    return count - everTaken + returned.size();
  }

  /**
   * Takes a free page and returns its address. The page will be cut into chunks of {@code size}
   * bytes, and has the index {@code ordinal} among the pages of that size class.
   */
  int take(int size, int ordinal) {
    if (free() == 0) {
      throw new IllegalStateException("no page is free");
    }
    int page = returned.isEmpty() ? everTaken++ : returned.popInt();
    chunkBytes[page] = size;
    ordinals[page] = ordinal;
    return first + page * StoreGeometry.PAGE_BYTES;
  }

  void giveBack(int address) {
    returned.add(pageOf(address));
  }

  int chunkBytesAt(int address) {
    return chunkBytes[pageOf(address)];
  }

  int ordinalAt(int address) {
    return ordinals[pageOf(address)];
  }

  private int pageOf(int address) {
    return (address - first) / StoreGeometry.PAGE_BYTES;
  }
}
