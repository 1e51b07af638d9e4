package dev.shoal.bench.upgrade.application;

import static java.lang.foreign.ValueLayout.JAVA_LONG;
import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import java.io.IOException;
import java.lang.foreign.Arena;
import java.lang.foreign.MemorySegment;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * The database that the applications cache. It is a memory-mapped file that they all share, so one
 * build's reads are checked against the other build's writes as well as its own.
 *
 * <p>A row is a lock and a version that only grows. The row's value is computed from its key and
 * version, so a reader can tell which commit a cached value came from, and whether it is intact.
 */
final class SourceOfTruth {
  static final int ROWS = 512;
  static final int VALUE_BYTES = 1024;

  private static final int ROW_BYTES = 2 * Long.BYTES;
  private static final VarHandle WORD = JAVA_LONG.varHandle();

  private final MemorySegment rows;

  SourceOfTruth(Path file) throws IOException {
    try (FileChannel channel = FileChannel.open(file, CREATE, READ, WRITE)) {
      rows = channel.map(FileChannel.MapMode.READ_WRITE, 0, ROWS * ROW_BYTES, Arena.ofAuto());
    }
  }

  /** The row's value at a version: the version, and then bytes that cannot be compressed. */
  static byte[] valueOf(long key, long version) {
    byte[] value = new byte[VALUE_BYTES];
    new SplittableRandom(version * ROWS + key).nextBytes(value);
    return ByteBuffer.wrap(value).putLong(version).array();
  }

  long version(long key) {
    return (long) WORD.getVolatile(rows, versionOffset(key));
  }

  byte[] load(long key) {
    return valueOf(key, version(key));
  }

  /**
   * Whether a read that has just returned gave a value that was current at some time during it.
   *
   * @param versionBefore the row's version before the read began
   */
  boolean isFresh(long key, byte[] value, long versionBefore) {
    if (value.length != VALUE_BYTES) {
      return false;
    }
    long version = ByteBuffer.wrap(value).getLong();
    return version >= versionBefore
        && version <= version(key)
        && Arrays.equals(value, valueOf(key, version));
  }

  boolean tryLock(long key) {
    return WORD.compareAndSet(rows, lockOffset(key), 0L, 1L);
  }

  /** Commits the row's next version. The caller must hold the row's lock. */
  void commit(long key) {
    WORD.setVolatile(rows, versionOffset(key), version(key) + 1);
  }

  void unlock(long key) {
    WORD.setVolatile(rows, lockOffset(key), 0L);
  }

  private static long lockOffset(long key) {
    return key * ROW_BYTES;
  }

  private static long versionOffset(long key) {
    return lockOffset(key) + Long.BYTES;
  }
}
