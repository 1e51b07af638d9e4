package dev.shoal.node.store;

import dev.shoal.memory.StoreGeometry;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.nio.ByteBuffer;

/**
 * A partition's pages, which its items and its directory take and give back as they need. A page is
 * first touched when it is first needed.
 */
public final class PagePool {
  private final ByteBuffer bytes;
  private final int first;
  private final int count;
  private final IntArrayList returned = new IntArrayList();
  private final int[] chunkBytes;
  private final int[] ordinals;
  private int everTaken;

  /** The pages lie from {@code first} to the end of the bytes. */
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

  /** Returns the place of a page, which is to be the {@code ordinal}th of chunks of this size. */
  int take(int size, int ordinal) {
    if (free() == 0) {
      throw new IllegalStateException("no page is free");
    }
    int page = returned.isEmpty() ? everTaken++ : returned.popInt();
    chunkBytes[page] = size;
    ordinals[page] = ordinal;
    return first + page * StoreGeometry.PAGE_BYTES;
  }

  void giveBack(int place) {
    returned.add(pageOf(place));
  }

  int chunkBytesAt(int place) {
    return chunkBytes[pageOf(place)];
  }

  int ordinalAt(int place) {
    return ordinals[pageOf(place)];
  }

  private int pageOf(int place) {
    return (place - first) / StoreGeometry.PAGE_BYTES;
  }
}
