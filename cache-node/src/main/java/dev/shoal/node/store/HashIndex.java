package dev.shoal.node.store;

import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;

import dev.shoal.protocol.hashing.Hashes;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.VarHandle;
import java.util.BitSet;

/**
 * Finds an item's position in the log by its hash: a table of fixed size with linear probing. An
 * entry is one word, a tag and the low bits of a position, so a reader sees all of it or none. A
 * reader can miss an entry that is being moved, but never finds one that was removed before it
 * started.
 *
 * <p>Beside each entry is its heat. Readers write that without locks: at worst a read is credited
 * to a neighbour.
 */
final class HashIndex {
  static final int CELL_BYTES = Long.BYTES + Integer.BYTES;
  static final int MOST_CELLS = 1 << 27;
  static final int ABSENT = -1;

  private static final int POSITION_BITS = 36;
  private static final int TAG_BITS = Long.SIZE - POSITION_BITS;
  private static final long POSITION_MASK = (1L << POSITION_BITS) - 1;
  private static final VarHandle LONG = JAVA_LONG.varHandle();

  private final MemorySegment entries;
  private final MemorySegment heats;
  private final int cells;
  private final long secret;

  /** Lets the writer sample and scan a sparse table quickly. */
  private final BitSet occupied;

  /** The secret keeps chosen keys from crowding one part of the table. */
  HashIndex(MemorySegment memory, long secret) {
    cells = (int) (memory.byteSize() / CELL_BYTES);
    entries = memory.asSlice(0, (long) cells * Long.BYTES);
    heats = memory.asSlice(entries.byteSize());
    occupied = new BitSet(cells);
    this.secret = secret;
  }

  int cells() {
    return cells;
  }

  /** Never 0, which is what an empty cell has. */
  int tagOf(long hash) {
    return Math.max(1, (int) (Hashes.mix(hash ^ secret) >>> POSITION_BITS));
  }

  int firstCell(int tag) {
    return (int) (((long) tag * cells) >>> TAG_BITS);
  }

  int after(int cell) {
    return cell + 1 == cells ? 0 : cell + 1;
  }

  /** 0 for an empty cell. */
  long entry(int cell) {
    return (long) LONG.getVolatile(entries, (long) cell * Long.BYTES);
  }

  static int tag(long entry) {
    return (int) (entry >>> POSITION_BITS);
  }

  /** Widens an entry's position, given a tail that was read before the entry. */
  static long position(long entry, long tail) {
    return tail + ((entry - tail / ItemLog.ALIGNMENT) & POSITION_MASK) * ItemLog.ALIGNMENT;
  }

  void insert(long hash, long position, int heat) {
    int tag = tagOf(hash);
    int cell = firstCell(tag);
    while (occupied.get(cell)) {
      cell = after(cell);
    }
    setHeat(cell, heat);
    occupied.set(cell);
    write(cell, pack(tag, position));
  }

  void repoint(int cell, long position) {
    write(cell, pack(tag(entry(cell)), position));
  }

  /** Later entries of the run move back to close the gap, so cells found earlier are void. */
  void remove(int cell) {
    int gap = cell;
    for (int next = after(gap); occupied.get(next); next = after(next)) {
      long entry = entry(next);
      if (distance(firstCell(tag(entry)), next) >= distance(gap, next)) {
        setHeat(gap, heat(next));
        write(gap, entry);
        gap = next;
      }
    }
    write(gap, 0);
    occupied.clear(gap);
  }

  /** The first occupied cell from here to the end, or {@link #ABSENT}. */
  int nextOccupied(int from) {
    return occupied.nextSetBit(from);
  }

  int heat(int cell) {
    return heats.getAtIndex(JAVA_INT, cell);
  }

  void setHeat(int cell, int heat) {
    heats.setAtIndex(JAVA_INT, cell, heat & ((1 << EvictionPolicy.HEAT_BITS) - 1));
  }

  private int distance(int from, int to) {
    return to >= from ? to - from : to - from + cells;
  }

  private static long pack(int tag, long position) {
    return (long) tag << POSITION_BITS | ((position / ItemLog.ALIGNMENT) & POSITION_MASK);
  }

  private void write(int cell, long entry) {
    LONG.setVolatile(entries, (long) cell * Long.BYTES, entry);
  }
}
