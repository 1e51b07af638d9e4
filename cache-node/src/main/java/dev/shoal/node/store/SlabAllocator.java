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

  private static final class SizeClass {
    final int size;
    final int perPage;
    final IntArrayList pages = new IntArrayList();

    /**
     * The free positions below {@link #end}. A position is a chunk's number within its size class.
     */
    final IntArrayList holes = new IntArrayList();

    int end;
    boolean listed;

    SizeClass(int size) {
      this.size = size;
      perPage = PAGE_BYTES / size;
    }

    int addressOf(int position) {
      return pages.getInt(position / perPage) + position % perPage * size;
    }

    int spare() {
      return holes.size() + pages.size() * perPage - end;
    }
  }

  private final PagePool pages;
  private final Owner owner;
  private final Int2ObjectMap<SizeClass> sizeClasses = new Int2ObjectOpenHashMap<>();
  private final List<SizeClass> compactable = new ArrayList<>();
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
    SizeClass sizeClass = sizeClassFor(bytes);
    return Math.ceilDiv(Math.max(0, count - sizeClass.spare()), sizeClass.perPage);
  }

  /**
   * Allocates a chunk and returns its address. The caller must have checked that the pool has the
   * {@link #pagesNeeded}.
   */
  public int allocate(int bytes) {
    SizeClass sizeClass = sizeClassFor(bytes);
    if (!sizeClass.holes.isEmpty()) {
      return sizeClass.addressOf(sizeClass.holes.popInt());
    }
    if (sizeClass.spare() == 0) {
      sizeClass.pages.add(pages.take(sizeClass.size, sizeClass.pages.size()));
      pagesHeld++;
    }
    return sizeClass.addressOf(sizeClass.end++);
  }

  public int sizeAt(int address) {
    return pages.chunkBytesAt(address);
  }

  public void free(int address) {
    SizeClass sizeClass = sizeClassFor(sizeAt(address));
    sizeClass.holes.add(
        pages.ordinalAt(address) * sizeClass.perPage + address % PAGE_BYTES / sizeClass.size);
    if (!sizeClass.listed && sizeClass.spare() >= sizeClass.perPage) {
      sizeClass.listed = true;
      compactable.add(sizeClass);
    }
  }

  /**
   * Moves chunks so as to return every page that can be emptied. Any address that the caller holds
   * in a local variable is invalid afterwards.
   */
  public void compact() {
    while (!compactable.isEmpty()) {
      SizeClass sizeClass = compactable.removeLast();
      sizeClass.listed = false;
      if (sizeClass.spare() >= sizeClass.perPage) {
        closeHoles(sizeClass);
        while (sizeClass.spare() >= sizeClass.perPage) {
          pages.giveBack(sizeClass.pages.popInt());
          pagesHeld--;
        }
      }
    }
  }

  private void closeHoles(SizeClass sizeClass) {
    int[] holes = sizeClass.holes.elements();
    Arrays.sort(holes, 0, sizeClass.holes.size());
    for (int lowest = 0, highest = sizeClass.holes.size() - 1; lowest <= highest; ) {
      if (holes[highest] == --sizeClass.end) {
        highest--;
      } else {
        int from = sizeClass.addressOf(sizeClass.end);
        int to = sizeClass.addressOf(holes[lowest++]);
        pages.bytes().put(to, pages.bytes(), from, sizeClass.size);
        owner.moved(from, to);
      }
    }
    sizeClass.holes.clear();
  }

  /**
   * Returns the size class for a request. Sizes are multiples of 8 bytes, rounded up to the largest
   * size that fits the same number of chunks in a page.
   */
  private SizeClass sizeClassFor(int bytes) {
    int size = PAGE_BYTES / (PAGE_BYTES / ((bytes + 7) & ~7)) & ~7;
    SizeClass sizeClass = sizeClasses.get(size);
    if (sizeClass == null) {
      sizeClass = new SizeClass(size);
      sizeClasses.put(size, sizeClass);
    }
    return sizeClass;
  }
}
