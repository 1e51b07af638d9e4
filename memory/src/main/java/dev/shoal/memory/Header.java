package dev.shoal.memory;

import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * The start of a node's memory, which says whose it is and how the rest is laid out. A node that
 * restarts takes over the same memory, and withdraws the header before it changes anything else.
 */
public final class Header {
  /** Changes with any change to the layout. A client that knows another reads by gRPC. */
  public static final int FORMAT = 1;

  public static final int BYTES = 32;

  // These two keep their places in every format.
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

  /** That of the process whose memory this is, or 0. Ordered against all reads around it. */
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
