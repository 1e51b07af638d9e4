package dev.shoal.node.store;

import static dev.shoal.memory.Items.PIECE_BACK_LINK;
import static dev.shoal.memory.Items.PIECE_BYTES;
import static dev.shoal.memory.Items.PIECE_DATA;
import static dev.shoal.memory.Items.PIECE_DATA_BYTES;
import static dev.shoal.memory.Items.PIECE_TAG;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.shoal.cache.v1.Value;
import dev.shoal.memory.Index;
import dev.shoal.memory.Items;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;

/** Writes items into chunks, reads and frees them, and keeps their links right as chunks move. */
final class ItemHeap {
  private static final int NO_PIECE = 0;

  private final Index index;
  private final Items items;
  private final Cells cells;
  private final Pages pages;
  private final ByteBuffer bytes;

  /** The same bytes, with a position for protobuf to copy to. */
  private final ByteBuffer cursor;

  private final Chunks heads;
  private final Chunks pieces;

  ItemHeap(Index index, Items items, Cells cells, Pages pages) {
    this.index = index;
    this.items = items;
    this.cells = cells;
    this.pages = pages;
    bytes = items.bytes();
    cursor = bytes.duplicate();
    heads = new Chunks(pages, this::headMoved);
    pieces = new Chunks(pages, this::pieceMoved);
  }

  boolean hasRoomFor(long shape) {
    return pages.free()
        >= heads.pagesNeeded(Items.headBytes(shape), 1)
            + pieces.pagesNeeded(PIECE_BYTES, Items.pieces(shape));
  }

  /** Returns the place of the item's head. */
  int write(long shape, Copy copy, int tag) {
    int place = heads.allocate(Items.headBytes(shape));
    items.writeHeader(
        place, shape, copy.version(), copy.value().getFlags(), copy.value().getExpiresAt());
    copy.key().copyTo(cursor.position(place + Items.keyOffset(shape)));
    ByteString data = copy.value().getData();
    int inHead = Items.valueBytesInHead(shape);
    data.substring(0, inHead).copyTo(cursor);
    int link = place + Items.linkOffset(shape);
    for (int done = inHead; done < data.size(); done += PIECE_DATA_BYTES) {
      int piece = pieces.allocate(PIECE_BYTES);
      bytes.putInt(link, piece).putInt(piece, NO_PIECE);
      bytes.putInt(piece + PIECE_BACK_LINK, link).putInt(piece + PIECE_TAG, tag);
      data.substring(done, done + PIECE_DATA_BYTES).copyTo(cursor.position(piece + PIECE_DATA));
      link = piece;
    }
    return place;
  }

  /** For the writer, under which nothing moves. */
  Copy read(int place) {
    long shape = items.shape(place);
    ByteString key =
        ByteString.copyFrom(bytes.slice(place + Items.keyOffset(shape), Items.keyLength(shape)));
    byte[] data = new byte[Items.valueLength(shape)];
    items.copyValue(place, shape, data, 0);
    Value.Builder value = Value.newBuilder().setData(UnsafeByteOperations.unsafeWrap(data));
    value.setFlags(items.flags(place, shape)).setExpiresAt(items.expiresAt(place, shape));
    return new Copy(key, value.build(), items.version(place));
  }

  /** The item's cell must have been emptied. */
  void free(int place) {
    long shape = items.shape(place);
    int link = place + Items.linkOffset(shape);
    for (int i = Items.pieces(shape); i > 0; i--) {
      link = bytes.getInt(link);
      pieces.free(link);
    }
    heads.free(place);
  }

  /** Every item must be in the index. */
  void compact() {
    heads.compact();
    pieces.compact();
  }

  private void headMoved(int from, int to) {
    long shape = items.shape(to);
    if (Items.pieces(shape) > 0) {
      adoptNext(to + Items.linkOffset(shape));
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
