package dev.shoal.memory;

import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * The first bytes of a node's memory, which say which process owns it and how the rest is laid out.
 * A node that restarts takes over the same file. It withdraws the header before it changes anything
 * else, so that clients which still have the file mapped stop serving from it.
 */
public final class Header {
  /**
   * The version of the memory layout, which must be raised with any change to that layout. A client
   * that was built for another version reads through gRPC instead.
   */
  public static final int FORMAT = 1;

  public static final int BYTES = 32;

  // The incarnation and the format number are at these offsets in every format, so that a client of
  // any release can find them.
  private static final int INCARNATION = 0;
  private static final int FORMAT_NUMBER = 8;

  private static final int PARTITIONS = 12;
  private static final int BUCKETS = 16;
  private static final int PAGES = 20;
  private static final int SECRET = 24;

  private final ByteBuffer bytes;

  public Header(ByteBuffer bytes) {
    this.bytes = bytes.order(ByteOrder.LITTLE_ENDIAN);
  }

  /**
   * Returns the incarnation of the process that owns the memory, or 0 if none does. Fences keep the
   * reads before and after it from being reordered across it.
   */
  public long incarnation() {
    VarHandle.acquireFence();
    long incarnation = bytes.getLong(INCARNATION);
    VarHandle.acquireFence();
    return incarnation;
  }

  public int format() {
    return bytes.getInt(FORMAT_NUMBER);
  }

  public StoreGeometry geometry() {
    return new StoreGeometry(bytes.getInt(PARTITIONS), bytes.getInt(BUCKETS), bytes.getInt(PAGES));
  }

  public long secret() {
    return bytes.getLong(SECRET);
  }

  public void publish(long incarnation, StoreGeometry geometry, long secret) {
    bytes.putInt(FORMAT_NUMBER, FORMAT).putInt(PARTITIONS, geometry.partitions());
    bytes.putInt(BUCKETS, geometry.buckets()).putInt(PAGES, geometry.pages());
    bytes.putLong(SECRET, secret);
    VarHandle.releaseFence();
    bytes.putLong(INCARNATION, incarnation);
  }

  public void withdraw() {
    bytes.putLong(INCARNATION, 0);
    VarHandle.fullFence();
  }
}
