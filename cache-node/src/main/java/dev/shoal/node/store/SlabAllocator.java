package dev.shoal.node.store;

import static dev.shoal.memory.StoreGeometry.PAGE_BYTES;

import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Cuts pages into chunks of up to a page, for one kind of content.
 *
 * <p>The chunks of one size form a row over as few pages as can hold them: once the row has enough
 * holes to empty its last page, {@link #compact} moves that page's chunks into them. So memory that
 * one size gives up can serve any other, at the price of at most one move for each chunk freed.
 */
public final class SlabAllocator {
  /** Whoever keeps the places of the chunks. */
  @FunctionalInterface
  public interface Owner {
    /** The chunk has been copied, and its old place is about to be reused. */
    void moved(int from, int to);
  }

  private static final class Row {
    final int size;
    final int perPage;
    final IntArrayList pages = new IntArrayList();

    /** Positions in the row, as is {@link #end}. */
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

  /** How many free pages it takes to allocate so many chunks. */
  public int pagesNeeded(int bytes, int count) {
    Row row = rowFor(bytes);
    return Math.ceilDiv(Math.max(0, count - row.spare()), row.perPage);
  }

  /** Returns the chunk's place. There must be the {@link #pagesNeeded}. */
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

  /** Gives back the pages that can be emptied. Places that the caller holds are void after it. */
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

  /** Sizes go up by 8 bytes, or by more where a page would hold no fewer chunks for it. */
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
