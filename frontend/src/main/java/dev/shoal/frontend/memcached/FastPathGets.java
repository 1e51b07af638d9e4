package dev.shoal.frontend.memcached;

import dev.shoal.frontend.api.LocalCopyAccess;
import dev.shoal.memory.CopyReader;
import dev.shoal.memory.KeyHash;
import dev.shoal.protocol.limits.CacheApiLimits;
import io.netty.buffer.ByteBuf;

/**
 * Serves a {@code get} or {@code gets} straight from the node's store, without allocating, if every
 * key is a local hit. Any other input, including a malformed command, is left unread for {@link
 * TextCommandParser}. All connections of one event loop share an instance.
 */
final class FastPathGets {
  private static final int MAX_LINE_BYTES = 32 << 10;
  private static final int MAX_REPLY_BYTES = 128 << 10;
  private static final int MAX_KEYS = 512;

  private static final int GET = 'g' << 16 | 'e' << 8 | 't';

  private final LocalCopyAccess copies;
  private final MemcachedStats stats;
  private final CopyReader reader;
  private final byte[] line = new byte[MAX_LINE_BYTES];
  private final ValueLines reply = new ValueLines(MAX_REPLY_BYTES);
  private final int[] starts = new int[MAX_KEYS];
  private final int[] ends = new int[MAX_KEYS];
  private final int[] sizes = new int[MAX_KEYS];
  private final long[] hashes = new long[MAX_KEYS];

  FastPathGets(LocalCopyAccess copies, MemcachedStats stats) {
    this.stats = stats;
    this.copies = copies;
    reader = copies.reader();
  }

  /**
   * Tries to serve the next command. If it returns true, the command has been consumed and its
   * reply is in {@link #reply}.
   */
  boolean answer(ByteBuf in, String requestType) {
    int start = in.readerIndex();
    if (in.readableBytes() < "get k\n".length() || in.getUnsignedMedium(start) != GET) {
      return false;
    }
    int newline =
        in.indexOf(start, Math.min(in.writerIndex(), start + MAX_LINE_BYTES), (byte) '\n');
    if (newline - start < "get k".length()) {
      return false;
    }
    in.getBytes(start, line, 0, newline - start);
    int end = newline - start - (line[newline - start - 1] == '\r' ? 1 : 0);
    boolean withVersions = line[3] == 's';
    int keys = splitKeys(withVersions ? 4 : 3, end);
    if (keys == 0 || !readAll(keys, withVersions)) {
      return false;
    }
    copies.served(requestType, hashes, sizes, 0, keys);
    stats.counts.add(MemcachedStats.Counter.GET_HITS, keys);
    in.readerIndex(newline + 1);
    return true;
  }

  byte[] reply() {
    return reply.bytes();
  }

  int replyLength() {
    return reply.length();
  }

  /**
   * Finds and hashes the keys of the line, and returns their number. Returns 0 unless every key
   * follows exactly one space and is within the length limit.
   */
  private int splitKeys(int space, int end) {
    int keys = 0;
    for (int at = space; at < end; at = ends[keys++]) {
      int next = KeyHash.indexOf(line, ' ', at + 1, end);
      int keyEnd = next < 0 ? end : next;
      int bytes = keyEnd - at - 1;
      if (line[at] != ' '
          || bytes < 1
          || bytes > CacheApiLimits.MEMCACHED_KEY_BYTES
          || keys == MAX_KEYS) {
        return 0;
      }
      starts[keys] = at + 1;
      ends[keys] = keyEnd;
      hashes[keys] = KeyHash.of(line, at + 1, keyEnd);
    }
    return keys;
  }

  private boolean readAll(int keys, boolean withVersions) {
    long nanos = System.nanoTime();
    long epochSecond = System.currentTimeMillis() / 1000;
    if (keys > 1) {
      reader.prefetch(hashes, keys);
    }
    reply.clear();
    for (int i = 0; i < keys; i++) {
      if (!read(i, withVersions, nanos, epochSecond)) {
        return false;
      }
    }
    reply.end();
    return true;
  }

  private boolean read(int key, boolean withVersions, long nanos, long epochSecond) {
    if (!reader.find(hashes[key], line, starts[key], ends[key])) {
      return false;
    }
    sizes[key] = ends[key] - starts[key] + reader.valueLength();
    if (reply.length() + sizes[key] + ValueLines.FRAME_BYTES > MAX_REPLY_BYTES) {
      return false;
    }
    int keyBytes = ends[key] - starts[key];
    System.arraycopy(line, starts[key], reply.bytes(), reply.beginValue(keyBytes), keyBytes);
    int offset =
        reply.endValue(reader.flags(), reader.valueLength(), withVersions, reader.version());
    return reader.copyValue(reply.bytes(), offset, nanos, epochSecond);
  }
}
