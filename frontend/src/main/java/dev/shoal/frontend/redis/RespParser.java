package dev.shoal.frontend.redis;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Parses one connection's input into commands, wherever TCP has split the bytes. A command stays in
 * the input until all of it has come, so nothing is allocated for a length that a client only
 * claims, and the connection's memory budget covers it.
 */
final class RespParser {
  static final int MAX_COMMAND_BYTES = 8 << 20;
  static final int MAX_ARGUMENTS = 1 << 17;
  private static final int MAX_INLINE_BYTES = 64 << 10;
  private static final int MAX_LENGTH_LINE_BYTES = 24;
  private static final int CRLF_BYTES = 2;
  private static final short CRLF = 0x0d0a;
  private static final long INCOMPLETE = Long.MIN_VALUE;

  /** How many bytes of the unfinished command have been checked. */
  private int checked;

  private int argumentsLeft;

  /** The offset after the line that {@link #lengthAt} last read. */
  private int afterLength;

  boolean isBetweenCommands() {
    return checked == 0;
  }

  /**
   * Consumes the next command and returns its words, which are none for an empty line. Returns null
   * if more bytes are needed. After a {@link RedisException} the rest of the input cannot be
   * parsed.
   */
  @Nullable List<ByteString> next(ByteBuf in) {
    if (in.getByte(in.readerIndex()) != '*') {
      return nextInline(in);
    }
    if (checked == 0) {
      long count = lengthAt(in, 0, "invalid multibulk length");
      if (count == INCOMPLETE) {
        return null;
      } else if (count > MAX_ARGUMENTS) {
        throw protocolError(
            "invalid multibulk length: the limit is " + MAX_ARGUMENTS + " arguments");
      }
      argumentsLeft = (int) Math.max(0, count);
      checked = afterLength;
    }
    while (argumentsLeft > 0) {
      if (!checkArgument(in)) {
        return null;
      }
      argumentsLeft--;
    }
    return consume(in);
  }

  private boolean checkArgument(ByteBuf in) {
    if (in.readableBytes() == checked) {
      return false;
    }
    char type = (char) in.getUnsignedByte(in.readerIndex() + checked);
    if (type != '$') {
      throw protocolError("expected '$', got '" + type + "'");
    }
    long length = lengthAt(in, checked, "invalid bulk length");
    if (length == INCOMPLETE) {
      return false;
    } else if (length < 0) {
      throw protocolError("invalid bulk length");
    } else if (length > MAX_COMMAND_BYTES - afterLength - CRLF_BYTES) {
      throw protocolError("invalid bulk length: the limit is 8 MiB a command");
    }
    int end = afterLength + (int) length + CRLF_BYTES;
    if (in.readableBytes() < end) {
      return false;
    } else if (in.getShort(in.readerIndex() + end - CRLF_BYTES) != CRLF) {
      throw protocolError("an argument is longer than its stated length");
    }
    checked = end;
    return true;
  }

  private List<ByteString> consume(ByteBuf in) {
    List<ByteString> words = new ArrayList<>();
    lengthAt(in, 0, "");
    for (int at = afterLength; at < checked; ) {
      byte[] word = new byte[(int) lengthAt(in, at, "")];
      in.getBytes(in.readerIndex() + afterLength, word);
      words.add(UnsafeByteOperations.unsafeWrap(word));
      at = afterLength + word.length + CRLF_BYTES;
    }
    in.skipBytes(checked);
    checked = 0;
    return words;
  }

  /** Reads the number that follows the type byte at an offset, or returns {@link #INCOMPLETE}. */
  private long lengthAt(ByteBuf in, int offset, String problem) {
    int start = in.readerIndex() + offset;
    int limit = Math.min(in.writerIndex(), start + MAX_LENGTH_LINE_BYTES);
    int newline = in.indexOf(start, limit, (byte) '\n');
    if (newline < 0 && limit - start < MAX_LENGTH_LINE_BYTES) {
      return INCOMPLETE;
    } else if (newline - start < "$0\r".length() || in.getByte(newline - 1) != '\r') {
      throw protocolError(problem);
    }
    boolean negative = in.getByte(start + 1) == '-';
    long number = 0;
    for (int at = start + (negative ? 2 : 1); at < newline - 1; at++) {
      int digit = in.getByte(at) - '0';
      if (digit < 0 || digit > 9 || number > Integer.MAX_VALUE) {
        throw protocolError(problem);
      }
      number = number * 10 + digit;
    }
    afterLength = newline + 1 - in.readerIndex();
    return negative ? -number : number;
  }

  private @Nullable List<ByteString> nextInline(ByteBuf in) {
    int newline = in.indexOf(in.readerIndex() + checked, in.writerIndex(), (byte) '\n');
    checked = newline < 0 ? in.readableBytes() : newline - in.readerIndex();
    if (checked > MAX_INLINE_BYTES) {
      throw protocolError("too big inline request");
    } else if (newline < 0) {
      return null;
    }
    String line = in.readCharSequence(checked + 1, ISO_8859_1).toString();
    checked = 0;
    return new InlineCommandLine(line).words();
  }

  static RedisException protocolError(String problem) {
    return new RedisException("ERR Protocol error: " + problem);
  }
}
