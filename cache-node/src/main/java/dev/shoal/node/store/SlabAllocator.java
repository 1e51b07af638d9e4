package dev.shoal.node.store;

import static dev.shoal.memory.StoreGeometry.PAGE_BYTES;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A slab allocator with compaction. As in memcached, each page is cut into chunks of one size
 * class.
 *
 * <p>The chunks of a size class are numbered in one sequence across its pages. When the class has
 * enough holes to empty its last page, {@link #compact} moves chunks from the end into the holes
 * and returns that page to the pool. Memory that one class frees can thus serve any other, so slabs
 * need no rebalancing. The cost is at most one move for each chunk freed.
 */
public final class SlabAllocator {
  /** The holder of the references to the chunks, which must update them when a chunk moves. */
  @FunctionalInterface
  public interface Owner {
    /**
     * Reports that a chunk has been copied to a new address. Its old address is about to be reused.
     */
    void moved(int from, int to);
  }

  private static final class Row {
    final int size;
    final int perPage;
    final IntArrayList pages = new IntArrayList();

    /**
     * The free positions below {@link #end}. A position is a chunk's number within its size class.
     */
    final IntArrayList holes = new IntArrayList();

    int end;
    boolean listed;

    Row(int size) {
      this.size = size;
      perPage = PAGE_BYTES / size;
    }

    int placeOf(int position) {
      return pages.getInt(position / perPage) + position % perPage * size;
    }

    int spare() {
      return holes.size() + pages.size() * perPage - end;
    }
  }

  private final PagePool pages;
  private final Owner owner;
  private final Int2ObjectMap<Row> rows = new Int2ObjectOpenHashMap<>();
  private final List<Row> loose = new ArrayList<>();
  private int pagesHeld;

  public SlabAllocator(PagePool pages, Owner owner) {
    this.pages = pages;
    this.owner = owner;
  }

  public int pagesHeld() {
    return pagesHeld;
  }

  /** Returns how many free pages it would take to allocate {@code count} chunks of this size. */
  public int pagesNeeded(int bytes, int count) {
    Row row = rowFor(bytes);
    return Math.ceilDiv(Math.max(0, count - row.spare()), row.perPage);
  }

  /**
   * Allocates a chunk and returns its address. The caller must have checked that the pool has the
   * {@link #pagesNeeded}.
   */
  public int allocate(int bytes) {
    Row row = rowFor(bytes);
    if (!row.holes.isEmpty()) {
      return row.placeOf(row.holes.popInt());
    }
    if (row.spare() == 0) {
      row.pages.add(pages.take(row.size, row.pages.size()));
      pagesHeld++;
    }
    return row.placeOf(row.end++);
  }

  public int sizeAt(int place) {
    return pages.chunkBytesAt(place);
  }

  public void free(int place) {
    Row row = rowFor(sizeAt(place));
    row.holes.add(pages.ordinalAt(place) * row.perPage + place % PAGE_BYTES / row.size);
    if (!row.listed && row.spare() >= row.perPage) {
      row.listed = true;
      loose.add(row);
    }
  }

  /**
   * Moves chunks so as to return every page that can be emptied. Any address that the caller holds
   * in a local variable is invalid afterwards.
   */
  public void compact() {
    while (!loose.isEmpty()) {
      Row row = loose.removeLast();
      row.listed = false;
      if (row.spare() >= row.perPage) {
        closeHoles(row);
        while (row.spare() >= row.perPage) {
          pages.giveBack(row.pages.popInt());
          pagesHeld--;
        }
      }
    }
  }

  private void closeHoles(Row row) {
    int[] holes = row.holes.elements();
    Arrays.sort(holes, 0, row.holes.size());
    for (int lowest = 0, highest = row.holes.size() - 1; lowest <= highest; ) {
      if (holes[highest] == --row.end) {
        highest--;
      } else {
        int from = row.placeOf(row.end);
        int to = row.placeOf(holes[lowest++]);
        pages.bytes().put(to, pages.bytes(), from, row.size);
        owner.moved(from, to);
      }
    }
    row.holes.clear();
  }

  /**
   * Returns the size class for a request. Sizes are multiples of 8 bytes, rounded up to the largest
   * size that fits the same number of chunks in a page.
   */
  private Row rowFor(int bytes) {
    int size = PAGE_BYTES / (PAGE_BYTES / ((bytes + 7) & ~7)) & ~7;
    Row row = rows.get(size);
    if (row == null) {
      row = new Row(size);
      rows.put(size, row);
    }
    return row;
  }
}
