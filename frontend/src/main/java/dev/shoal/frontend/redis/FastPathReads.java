package dev.shoal.frontend.redis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.protobuf.ByteString;
import dev.shoal.frontend.api.LocalCopyAccess;
import dev.shoal.frontend.tcp.TcpProtocol;
import dev.shoal.memory.CopyReader;
import dev.shoal.memory.KeyHash;
import dev.shoal.protocol.limits.CacheApiLimits;
import dev.shoal.protocol.values.RedisValueFlags;
import io.netty.buffer.ByteBuf;

/**
 * Serves {@code GET} and {@code MGET} straight from the node's store, without allocating, as long
 * as the keys are local hits. It takes a run of pipelined {@code GET}s together, so that their
 * memory loads overlap. Any other input, including a malformed command, is left unread for {@link
 * RespParser}. All connections of one event loop share an instance.
 */
final class FastPathReads {
  private static final int MAX_KEYS = 512;
  private static final int MAX_PIPELINED_GETS = 32;
  private static final int INPUT_BYTES = 32 << 10;
  private static final int PIPELINE_BYTES = 4 << 10;
  private static final int KEY_BUFFER_BYTES = 32 << 10;
  private static final int MAX_REPLY_BYTES = 128 << 10;

  /** An upper bound on what a value takes in a reply besides its bytes. */
  private static final int FRAME_BYTES = 16;

  private static final int NO_MATCH = -1;

  private static final int LETTER_CASE_BIT = 0x20;
  private static final byte[] GET = "*2\r\n$3\r\nget\r\n".getBytes(ISO_8859_1);
  private static final byte[] MGET = "$4\r\nmget\r\n".getBytes(ISO_8859_1);

  /** So much input is copied before the command is known. It holds most single GETs whole. */
  private static final int FIRST_COPY_BYTES = 256;

  private final LocalCopyAccess copies;
  private final CopyReader reader;

  /**
   * A copy of the start of the unread input, as an array is much quicker to parse than a buffer.
   */
  private final byte[] input = new byte[INPUT_BYTES];

  private final byte[] keys = new byte[KEY_BUFFER_BYTES];
  private final byte[] reply = new byte[MAX_REPLY_BYTES];

  /** Where each key starts in {@link #keys}, which is also where the one before it ends. */
  private final int[] starts = new int[MAX_KEYS + 1];

  private final int[] inputEnds = new int[MAX_KEYS];
  private final int[] sizes = new int[MAX_KEYS];
  private final long[] hashes = new long[MAX_KEYS];
  private int inputLength;
  private int replyLength;

  /** The number that {@link #readNumber} last read. */
  private int number;

  FastPathReads(LocalCopyAccess copies) {
    this.copies = copies;
    reader = copies.reader();
  }

  /**
   * Tries to serve the next commands. Returns whether it has consumed and answered at least one.
   */
  boolean answer(ByteBuf in, RedisConnection connection, TcpProtocol.ReplySink replies) {
    replyLength = 0;
    inputLength = 0;
    copyInput(in, FIRST_COPY_BYTES);
    boolean answered =
        matches(0, GET) ? answerGets(in, connection) : answerMultiGet(in, connection);
    if (answered) {
      replies.reply(reply, 0, replyLength);
    }
    return answered;
  }

  private boolean answerGets(ByteBuf in, RedisConnection connection) {
    int count = 0;
    int at = 0;
    copyInput(in, PIPELINE_BYTES);
    while (count < MAX_PIPELINED_GETS
        && matches(at, GET)
        && readKey(at + GET.length, count, connection)) {
      at = inputEnds[count++];
    }
    int hits = appendValues(count);
    for (int i = 0; i < hits; i++) {
      copies.served(connection.requestType.context().getRequestType(), hashes, sizes, i, i + 1);
    }
    return hits > 0 && consume(in, connection, hits, hits);
  }

  private boolean answerMultiGet(ByteBuf in, RedisConnection connection) {
    int name = readNumber(0, '*');
    int count = number - 1;
    if (name == NO_MATCH || count < 1 || count > MAX_KEYS || !matches(name, MGET)) {
      return false;
    }
    copyInput(in, INPUT_BYTES);
    for (int i = 0; i < count; i++) {
      if (!readKey(i == 0 ? name + MGET.length : inputEnds[i - 1], i, connection)) {
        return false;
      }
    }
    appendLength('*', count);
    if (appendValues(count) < count) {
      return false;
    }
    copies.served(connection.requestType.context().getRequestType(), hashes, sizes, 0, count);
    return consume(in, connection, 1, count);
  }

  private boolean consume(ByteBuf in, RedisConnection connection, int commands, int hits) {
    connection.server.counts.add(RedisServerState.Counter.TOTAL_COMMANDS_PROCESSED, commands);
    connection.server.counts.add(RedisServerState.Counter.KEYSPACE_HITS, hits);
    in.skipBytes(inputEnds[hits - 1]);
    return true;
  }

  /** Extends the copy of the input to at most so many bytes. */
  private void copyInput(ByteBuf in, int maxBytes) {
    int length = Math.min(in.readableBytes(), maxBytes);
    if (length > inputLength) {
      in.getBytes(in.readerIndex() + inputLength, input, inputLength, length - inputLength);
      inputLength = length;
    }
  }

  /** Returns whether the input has this text, whose letters are in lower case, in any case. */
  private boolean matches(int at, byte[] text) {
    if (inputLength - at < text.length) {
      return false;
    }
    for (int i = 0; i < text.length; i++) {
      if ((text[i] >= 'a' ? input[at + i] | LETTER_CASE_BIT : input[at + i]) != text[i]) {
        return false;
      }
    }
    return true;
  }

  private boolean isLineEndAt(int at) {
    return input[at] == '\r' && input[at + 1] == '\n';
  }

  /**
   * Reads a line with a type and up to four digits. Returns the index after it, or {@link
   * #NO_MATCH}.
   */
  private int readNumber(int start, char type) {
    int limit = Math.min(inputLength - 1, start + "$1024\r".length());
    if (start >= limit || input[start] != type) {
      return NO_MATCH;
    }
    number = 0;
    for (int at = start + 1; at < limit; at++) {
      int digit = input[at] - '0';
      if (digit < 0 || digit > 9) {
        return isLineEndAt(at) ? at + Short.BYTES : NO_MATCH;
      }
      number = number * 10 + digit;
    }
    return NO_MATCH;
  }

  /**
   * Copies and hashes one key. A key that begins with a zero byte may be reserved, and is not
   * taken.
   */
  private boolean readKey(int at, int index, RedisConnection connection) {
    int from = readNumber(at, '$');
    ByteString prefix = connection.database.prefix();
    int start = starts[index];
    int end = start + prefix.size() + number;
    if (from == NO_MATCH
        || number == 0
        || end > Math.min(KEY_BUFFER_BYTES, start + CacheApiLimits.KEY_BYTES)
        || inputLength - from < number + Short.BYTES
        || !isLineEndAt(from + number)
        || input[from] == 0) {
      return false;
    }
    if (!prefix.isEmpty()) {
      prefix.copyTo(keys, start);
    }
    System.arraycopy(input, from, keys, end - number, number);
    starts[index + 1] = end;
    inputEnds[index] = from + number + Short.BYTES;
    hashes[index] = KeyHash.of(keys, start, end);
    return true;
  }

  /** Appends the keys' values until one is not a local hit, and returns how many were. */
  private int appendValues(int count) {
    long nanos = System.nanoTime();
    long nowMillis = System.currentTimeMillis();
    if (count > 1) {
      reader.prefetch(hashes, count);
    }
    int hits = 0;
    while (hits < count && appendValue(hits, nanos, nowMillis)) {
      hits++;
    }
    return hits;
  }

  private boolean appendValue(int index, long nanos, long nowMillis) {
    if (!reader.find(hashes[index], keys, starts[index], starts[index + 1])
        || replyLength + FRAME_BYTES + reader.valueLength() > MAX_REPLY_BYTES
        || RedisValueFlags.isHash(reader.flags())
        || RedisValueFlags.hasExpired(reader.flags(), reader.expiresAt(), nowMillis)) {
      return false;
    }
    int before = replyLength;
    appendLength('$', reader.valueLength());
    if (!reader.copyValue(reply, replyLength, nanos, nowMillis / 1000)) {
      replyLength = before;
      return false;
    }
    replyLength += reader.valueLength();
    endLine();
    sizes[index] = starts[index + 1] - starts[index] + reader.valueLength();
    return true;
  }

  private void appendLength(char type, int length) {
    reply[replyLength++] = (byte) type;
    int digits = 1;
    for (int rest = length / 10; rest > 0; rest /= 10) {
      digits++;
    }
    replyLength += digits;
    for (int i = 1, rest = length; i <= digits; i++, rest /= 10) {
      reply[replyLength - i] = (byte) ('0' + rest % 10);
    }
    endLine();
  }

  private void endLine() {
    reply[replyLength++] = '\r';
    reply[replyLength++] = '\n';
  }
}
