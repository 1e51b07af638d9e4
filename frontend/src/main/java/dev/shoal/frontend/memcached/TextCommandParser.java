package dev.shoal.frontend.memcached;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.shoal.protocol.limits.CacheApiLimits;
import io.netty.buffer.ByteBuf;
import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Parses one connection's input into commands, wherever TCP has split the bytes. */
final class TextCommandParser {
  private static final int MAX_LINE_BYTES = 2048;
  private static final int MAX_GET_LINE_BYTES =
      CacheApiLimits.BATCH_KEYS * (CacheApiLimits.MEMCACHED_KEY_BYTES + 1) + MAX_LINE_BYTES;
  private static final Pattern GET = Pattern.compile("g[ae]ts? ");
  private static final short CRLF = 0x0d0a;
  private static final int CRLF_BYTES = 2;

  private @Nullable TextCommandLine awaitingData;
  private long toDiscard;

  /** How many bytes of an unfinished line have already been searched for a newline. */
  private int scanned;

  boolean isBetweenCommands() {
    return awaitingData == null && toDiscard == 0 && scanned == 0;
  }

  long maxBytesOfNextCommand() {
    return awaitingData == null ? MAX_GET_LINE_BYTES : awaitingData.dataLength() + CRLF_BYTES;
  }

  /** Consumes the next command, or returns null if more bytes are needed. */
  @Nullable MemcachedCommand next(ByteBuf in) {
    int discarded = (int) Math.min(toDiscard, in.readableBytes());
    in.skipBytes(discarded);
    toDiscard -= discarded;
    if (awaitingData != null) {
      return readData(awaitingData, in);
    }
    int newline = in.indexOf(in.readerIndex() + scanned, in.writerIndex(), (byte) '\n');
    int length = newline < 0 ? in.readableBytes() : newline - in.readerIndex();
    if (length > MAX_LINE_BYTES && (length > MAX_GET_LINE_BYTES || !isGet(in))) {
      in.skipBytes(in.readableBytes());
      scanned = 0;
      return new MemcachedCommand.Close("CLIENT_ERROR line too long");
    }
    if (newline < 0) {
      scanned = length;
      return null;
    }
    scanned = 0;
    byte[] bytes = new byte[length];
    in.readBytes(bytes).skipBytes(1);
    TextCommandLine line = TextCommandLine.parse(bytes);
    if (line.command() instanceof MemcachedCommand.WithData
        && line.dataLength() != TextCommandLine.NO_DATA) {
      awaitingData = line;
      return readData(line, in);
    }
    // The data block of a refused command is skipped, so that it is never parsed as commands.
    toDiscard = line.dataLength() == TextCommandLine.NO_DATA ? 0 : line.dataLength() + CRLF_BYTES;
    return line.quietIfAsked(line.command());
  }

  private static boolean isGet(ByteBuf in) {
    return GET.matcher(in.toString(in.readerIndex(), 5, StandardCharsets.US_ASCII)).lookingAt();
  }

  private @Nullable MemcachedCommand readData(TextCommandLine line, ByteBuf in) {
    if (in.readableBytes() < line.dataLength() + CRLF_BYTES) {
      return null;
    }
    awaitingData = null;
    byte[] block = new byte[(int) line.dataLength()];
    in.readBytes(block);
    ByteString data = UnsafeByteOperations.unsafeWrap(block);
    return line.quietIfAsked(
        in.readShort() == CRLF
            ? ((MemcachedCommand.WithData) line.command()).with(data)
            : new MemcachedCommand.FixedReply("CLIENT_ERROR bad data chunk"));
  }
}
