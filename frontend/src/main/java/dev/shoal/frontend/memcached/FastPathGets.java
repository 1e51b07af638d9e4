package dev.shoal.frontend.memcached;

import static java.nio.charset.StandardCharsets.US_ASCII;

import dev.shoal.memory.CopyReader;
import dev.shoal.memory.KeyHash;
import dev.shoal.protocol.limits.CacheApiLimits;
import io.netty.buffer.ByteBuf;

/**
 * Answers a {@code get} or {@code gets} straight from the node's memory, with no allocation, if all
 * its keys are there. Anything else, a mistake too, is left as it is for {@link CommandParser}. One
 * serves all the connections of a thread.
 */
final class FastPathGets {
  private static final int LINE_BYTES = 32 << 10;
  private static final int REPLY_BYTES = 128 << 10;
  private static final int MOST_KEYS = 512;

  /** All that a reply can need for one value, beyond the key and the data. */
  private static final int FRAME_BYTES = 64;

  private static final int GET = 'g' << 16 | 'e' << 8 | 't';
  private static final byte[] VALUE = "VALUE ".getBytes(US_ASCII);
  private static final byte[] END = "END\r\n".getBytes(US_ASCII);

  private final LocalCopyAccess copies;
  private final CopyReader reader;
  private final byte[] line = new byte[LINE_BYTES];
  private final byte[] reply = new byte[REPLY_BYTES];
  private final int[] starts = new int[MOST_KEYS];
  private final int[] ends = new int[MOST_KEYS];
  private final int[] sizes = new int[MOST_KEYS];
  private final long[] hashes = new long[MOST_KEYS];
  private int length;

  FastPathGets(LocalCopyAccess copies) {
    this.copies = copies;
    reader = copies.reader();
  }

  /** Returns whether it has consumed a command, whose answer is then in {@link #reply}. */
  boolean answer(ByteBuf in) {
    int start = in.readerIndex();
    if (in.readableBytes() < "get k\n".length() || in.getUnsignedMedium(start) != GET) {
      return false;
    }
    int newline = in.indexOf(start, Math.min(in.writerIndex(), start + LINE_BYTES), (byte) '\n');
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
    copies.served(hashes, sizes, keys);
    in.readerIndex(newline + 1);
    return true;
  }

  byte[] reply() {
    return reply;
  }

  int replyLength() {
    return length;
  }

  /** 0 unless each key has one space before it and is within the limit. */
  private int splitKeys(int space, int end) {
    int keys = 0;
    for (int at = space; at < end; at = ends[keys++]) {
      int next = KeyHash.indexOf(line, ' ', at + 1, end);
      int keyEnd = next < 0 ? end : next;
      int bytes = keyEnd - at - 1;
      if (line[at] != ' '
          || bytes < 1
          || bytes > CacheApiLimits.MEMCACHED_KEY_BYTES
          || keys == MOST_KEYS) {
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
    length = 0;
    for (int i = 0; i < keys; i++) {
      if (!read(i, withVersions, nanos, epochSecond)) {
        return false;
      }
    }
    append(END, 0, END.length);
    return true;
  }

  private boolean read(int key, boolean withVersions, long nanos, long epochSecond) {
    if (!reader.find(hashes[key], line, starts[key], ends[key])) {
      return false;
    }
    sizes[key] = ends[key] - starts[key] + reader.valueLength();
    if (length + sizes[key] + FRAME_BYTES > REPLY_BYTES) {
      return false;
    }
    append(VALUE, 0, VALUE.length);
    append(line, starts[key], ends[key]);
    appendNumber(Integer.toUnsignedLong(reader.flags()));
    appendNumber(reader.valueLength());
    if (withVersions) {
      // Versions this large need the unsigned arithmetic of the other path.
      if (reader.version() < 0) {
        return false;
      }
      appendNumber(reader.version());
    }
    endLine();
    if (!reader.copyValue(reply, length, nanos, epochSecond)) {
      return false;
    }
    length += reader.valueLength();
    endLine();
    return true;
  }

  private void append(byte[] bytes, int from, int to) {
    System.arraycopy(bytes, from, reply, length, to - from);
    length += to - from;
  }

  private void appendNumber(long number) {
    reply[length] = ' ';
    int last = length + 1;
    for (long rest = number / 10; rest > 0; rest /= 10) {
      last++;
    }
    long rest = number;
    for (int at = last; at > length; at--, rest /= 10) {
      reply[at] = (byte) ('0' + rest % 10);
    }
    length = last + 1;
  }

  private void endLine() {
    reply[length] = '\r';
    reply[length + 1] = '\n';
    length += 2;
  }
}
