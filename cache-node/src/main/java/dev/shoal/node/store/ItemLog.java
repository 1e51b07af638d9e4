package dev.shoal.node.store;

import static java.lang.foreign.ValueLayout.JAVA_BYTE;
import static java.lang.foreign.ValueLayout.JAVA_INT;
import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.lang.foreign.ValueLayout.JAVA_SHORT;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.shoal.cache.v1.Value;
import dev.shoal.protocol.cache.Limits;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.VarHandle;
import org.jspecify.annotations.Nullable;

/**
 * A ring of items of any size, written at the head and freed at the tail.
 *
 * <p>Positions only grow, and an item's bytes do not change until the tail has passed it. So what a
 * reader copies from a position is whole if the tail is still at or before that position
 * afterwards. Until then it may be anything, and the accessors stay in bounds whatever they find.
 */
final class ItemLog {
  static final int ALIGNMENT = 8;
  static final int HEADER_BYTES = 40;

  private static final int VALUE_LENGTH = 0;
  private static final int EPOCH = 4;
  private static final int HASH = 8;
  private static final int VERSION = 16;
  private static final int FLAGS = 24;
  private static final int EXPIRES_AT = 28;
  private static final int KEY_LENGTH = 32;

  /** The one field that changes in place. Only the writer reads it. */
  private static final int PRIMARY = 34;

  /** As a value's length: nothing more until the ring wraps. */
  private static final int PADDING = -1;

  private static final int TAIL_BYTES = 64;
  private static final VarHandle LONG = JAVA_LONG.varHandle();

  private final MemorySegment tailWord;
  private final MemorySegment ring;
  private final long capacity;
  private long head;

  ItemLog(MemorySegment memory) {
    tailWord = memory.asSlice(0, TAIL_BYTES);
    ring = memory.asSlice(TAIL_BYTES);
    capacity = ring.byteSize() / ALIGNMENT * ALIGNMENT;
  }

  static int sizeOf(int keyAndValueBytes) {
    return (HEADER_BYTES + keyAndValueBytes + ALIGNMENT - 1) / ALIGNMENT * ALIGNMENT;
  }

  long capacity() {
    return capacity;
  }

  long tail() {
    return (long) LONG.getAcquire(tailWord, 0L);
  }

  /** Whether what was just read at the position is whole. */
  boolean stillHolds(long position) {
    VarHandle.loadLoadFence();
    return tail() <= position;
  }

  long freeBytes() {
    return capacity - (head - tail());
  }

  boolean isEmpty() {
    return head == tail();
  }

  boolean hasRoomFor(int size) {
    return paddingBefore(size) + size <= freeBytes();
  }

  long append(long hash, Copy copy, int epoch, boolean primary) {
    long position = claim(sizeOf(copy.bytes()));
    long at = position % capacity;
    ByteString data = copy.value().getData();
    ring.set(JAVA_INT, at + VALUE_LENGTH, data.size());
    ring.set(JAVA_INT, at + EPOCH, epoch);
    ring.set(JAVA_LONG, at + HASH, hash);
    ring.set(JAVA_LONG, at + VERSION, copy.version());
    ring.set(JAVA_INT, at + FLAGS, copy.value().getFlags());
    ring.set(JAVA_INT, at + EXPIRES_AT, copy.value().getExpiresAt());
    ring.set(JAVA_SHORT, at + KEY_LENGTH, (short) copy.key().size());
    ring.set(JAVA_BYTE, at + PRIMARY, (byte) (primary ? 1 : 0));
    var body = ring.asSlice(at + HEADER_BYTES, copy.bytes()).asByteBuffer();
    copy.key().copyTo(body);
    data.copyTo(body);
    return position;
  }

  /** Writes the item again at the head, which must have room for it. */
  long repeat(long from) {
    int size = size(from);
    long position = claim(size);
    MemorySegment.copy(ring, from % capacity, ring, position % capacity, size);
    return position;
  }

  boolean isPadding(long position) {
    return ring.get(JAVA_INT, position % capacity + VALUE_LENGTH) == PADDING;
  }

  /** Frees the item or the padding at the tail. */
  void advanceTail() {
    long tail = tail();
    long next = tail + (isPadding(tail) ? capacity - tail % capacity : size(tail));
    LONG.setVolatile(tailWord, 0L, next);
    // Readers must see the new tail before they can see the memory reused.
    VarHandle.storeStoreFence();
  }

  /** Null if the lengths make no sense, as they may in memory that is being reused. */
  @Nullable Copy read(long position) {
    long at = position % capacity;
    int keyLength = ring.get(JAVA_SHORT, at + KEY_LENGTH);
    int valueLength = ring.get(JAVA_INT, at + VALUE_LENGTH);
    if (keyLength < 0
        || valueLength < 0
        || valueLength > Limits.VALUE_BYTES
        || at + HEADER_BYTES + keyLength + valueLength > capacity) {
      return null;
    }
    Value value =
        Value.newBuilder()
            .setData(bytes(at + HEADER_BYTES + keyLength, valueLength))
            .setFlags(ring.get(JAVA_INT, at + FLAGS))
            .setExpiresAt(ring.get(JAVA_INT, at + EXPIRES_AT))
            .build();
    return new Copy(bytes(at + HEADER_BYTES, keyLength), value, version(position));
  }

  int size(long position) {
    long at = position % capacity;
    return sizeOf(ring.get(JAVA_SHORT, at + KEY_LENGTH) + ring.get(JAVA_INT, at + VALUE_LENGTH));
  }

  long hash(long position) {
    return ring.get(JAVA_LONG, position % capacity + HASH);
  }

  long version(long position) {
    return ring.get(JAVA_LONG, position % capacity + VERSION);
  }

  int epoch(long position) {
    return ring.get(JAVA_INT, position % capacity + EPOCH);
  }

  boolean hasExpired(long position, long epochSecond) {
    long expiresAt = Integer.toUnsignedLong(ring.get(JAVA_INT, position % capacity + EXPIRES_AT));
    return expiresAt != 0 && epochSecond >= expiresAt;
  }

  boolean isPrimary(long position) {
    return ring.get(JAVA_BYTE, position % capacity + PRIMARY) != 0;
  }

  void makePrimary(long position) {
    ring.set(JAVA_BYTE, position % capacity + PRIMARY, (byte) 1);
  }

  private ByteString bytes(long at, int length) {
    byte[] bytes = new byte[length];
    MemorySegment.copy(ring, JAVA_BYTE, at, bytes, 0, length);
    return UnsafeByteOperations.unsafeWrap(bytes);
  }

  private long claim(int size) {
    long padding = paddingBefore(size);
    if (padding > 0) {
      ring.set(JAVA_INT, head % capacity + VALUE_LENGTH, PADDING);
    }
    long position = head + padding;
    head = position + size;
    return position;
  }

  private long paddingBefore(int size) {
    long toEnd = capacity - head % capacity;
    return size <= toEnd ? 0 : toEnd;
  }
}
