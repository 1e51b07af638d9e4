package dev.shoal.node.store;

import static dev.shoal.memory.ItemFormat.PIECE_BACK_LINK;
import static dev.shoal.memory.ItemFormat.PIECE_BYTES;
import static dev.shoal.memory.ItemFormat.PIECE_DATA;
import static dev.shoal.memory.ItemFormat.PIECE_DATA_BYTES;
import static dev.shoal.memory.ItemFormat.PIECE_TAG;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.shoal.cache.v1.Value;
import dev.shoal.memory.CuckooIndex;
import dev.shoal.memory.ItemFormat;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;

/**
 * Stores items in slab chunks, and reads and frees them. When compaction moves a chunk, it updates
 * the index entry and the links that point to it.
 */
final class ItemStorage {
  private static final int NO_PIECE = 0;

  private final CuckooIndex index;
  private final ItemFormat items;
  private final CuckooIndexWriter cells;
  private final PagePool pages;
  private final ByteBuffer bytes;

  /**
   * A second view of the same bytes. Protobuf copies to a buffer's position, and this one's
   * position is free to move.
   */
  private final ByteBuffer cursor;

  private final SlabAllocator heads;
  private final SlabAllocator pieces;

  ItemStorage(CuckooIndex index, ItemFormat items, CuckooIndexWriter cells, PagePool pages) {
    this.index = index;
    this.items = items;
    this.cells = cells;
    this.pages = pages;
    bytes = items.bytes();
    cursor = bytes.duplicate();
    heads = new SlabAllocator(pages, this::headMoved);
    pieces = new SlabAllocator(pages, this::pieceMoved);
  }

  boolean hasRoomFor(long shape) {
    return pages.free()
        >= heads.pagesNeeded(ItemFormat.headBytes(shape), 1)
            + pieces.pagesNeeded(PIECE_BYTES, ItemFormat.pieces(shape));
  }

  /**
   * Writes an item and returns the address of its head. The caller must have checked {@link
   * #hasRoomFor}.
   */
  int write(long shape, ObjectCopy copy, int tag) {
    int address = heads.allocate(ItemFormat.headBytes(shape));
    items.writeHeader(
        address, shape, copy.version(), copy.value().getFlags(), copy.value().getExpiresAt());
    copy.key().copyTo(cursor.position(address + ItemFormat.keyOffset(shape)));
    ByteString data = copy.value().getData();
    int inHead = ItemFormat.valueBytesInHead(shape);
    data.substring(0, inHead).copyTo(cursor);
    int link = address + ItemFormat.linkOffset(shape);
    for (int done = inHead; done < data.size(); done += PIECE_DATA_BYTES) {
      int piece = pieces.allocate(PIECE_BYTES);
      bytes.putInt(link, piece).putInt(piece, NO_PIECE);
      bytes.putInt(piece + PIECE_BACK_LINK, link).putInt(piece + PIECE_TAG, tag);
      data.substring(done, done + PIECE_DATA_BYTES).copyTo(cursor.position(piece + PIECE_DATA));
      link = piece;
    }
    return address;
  }

  /**
   * Copies an item to the heap without validation. Only the partition's writer may call this, as
   * nothing moves while it reads.
   */
  ObjectCopy read(int address) {
    long shape = items.shape(address);
    ByteString key =
        ByteString.copyFrom(
            bytes.slice(address + ItemFormat.keyOffset(shape), ItemFormat.keyLength(shape)));
    byte[] data = new byte[ItemFormat.valueLength(shape)];
    items.copyValue(address, shape, data, 0);
    Value.Builder value = Value.newBuilder().setData(UnsafeByteOperations.unsafeWrap(data));
    value.setFlags(items.flags(address, shape)).setExpiresAt(items.expiresAt(address, shape));
    return new ObjectCopy(key, value.build(), items.version(address));
  }

  /**
   * Frees an item's memory. Its index cell must already have been emptied, so that no new reader
   * can find it.
   */
  void free(int address) {
    long shape = items.shape(address);
    int link = address + ItemFormat.linkOffset(shape);
    for (int i = ItemFormat.pieces(shape); i > 0; i--) {
      link = bytes.getInt(link);
      pieces.free(link);
    }
    heads.free(address);
  }

  /**
   * Compacts the slabs. Every allocated item must be in the index at this point, because moving an
   * item updates its entry.
   */
  void compact() {
    heads.compact();
    pieces.compact();
  }

  private void headMoved(int from, int to) {
    long shape = items.shape(to);
    if (ItemFormat.pieces(shape) > 0) {
      adoptNext(to + ItemFormat.linkOffset(shape));
    }
    cells.repoint(from, to);
  }

  private void pieceMoved(int from, int to) {
    adoptNext(to);
    VarHandle.releaseFence();
    bytes.putInt(bytes.getInt(from + PIECE_BACK_LINK), to);
    index.retire(bytes.getInt(from + PIECE_TAG));
  }

  private void adoptNext(int link) {
    int next = bytes.getInt(link);
    if (next != NO_PIECE) {
      bytes.putInt(next + PIECE_BACK_LINK, link);
    }
  }
}
