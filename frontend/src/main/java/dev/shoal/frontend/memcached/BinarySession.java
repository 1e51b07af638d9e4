package dev.shoal.frontend.memcached;

import static java.util.concurrent.CompletableFuture.completedFuture;

import com.google.protobuf.ByteString;
import com.google.protobuf.UnsafeByteOperations;
import dev.shoal.frontend.memcached.BinaryRequest.ErrorStatus;
import dev.shoal.frontend.tcp.TcpProtocol;
import dev.shoal.protocol.limits.CacheApiLimits;
import io.netty.buffer.ByteBuf;
import java.util.ArrayList;
import java.util.List;

/** Splits the input of one connection into requests of the binary protocol, and starts them. */
final class BinarySession implements TcpProtocol.Session {
  private static final int OPCODE = 1;
  private static final int KEY_LENGTH = 2;
  private static final int EXTRAS_LENGTH = 4;
  private static final int BODY_LENGTH = 8;
  private static final int OPAQUE = 12;
  private static final int CAS = 16;
  private static final int MAX_REQUEST_BYTES = CacheApiLimits.VALUE_BYTES + 1024;

  private final BinaryCommandRunner runner;

  /** What is left of the body of a refused request, which must never be parsed as requests. */
  private long toDiscard;

  BinarySession(MemcachedOperations operations) {
    runner = new BinaryCommandRunner(operations);
  }

  @Override
  public boolean startNext(ByteBuf input, TcpProtocol.ReplySink replies) {
    int discarded = (int) Math.min(toDiscard, input.readableBytes());
    input.skipBytes(discarded);
    toDiscard -= discarded;
    if (input.isReadable() && input.getByte(input.readerIndex()) != BinaryRequest.MAGIC) {
      replies.replyAndClose(ByteString.EMPTY);
      return true;
    } else if (input.readableBytes() < BinaryRequest.HEADER_BYTES) {
      return false;
    }
    if (nextOpcode(input) == BinaryOpcode.UNKNOWN) {
      toDiscard = input.getUnsignedInt(input.readerIndex() + BODY_LENGTH);
      replies.reply(completedFuture(readHeader(input).error(ErrorStatus.UNKNOWN_COMMAND)));
      return true;
    } else if (!isWellFormed(input)) {
      replies.replyAndClose(readHeader(input).error(ErrorStatus.INVALID));
      return true;
    } else if (!hasArrived(input)) {
      return false;
    }
    BinaryRequest request = read(input);
    if (request.opcode() == BinaryOpcode.QUIT) {
      replies.replyAndClose(request.success());
    } else if (request.opcode().isPlainGet()) {
      replies.reply(runner.getAll(withFollowingGets(request, input)));
    } else {
      replies.reply(runner.run(request));
    }
    return true;
  }

  @Override
  public long maxBytesOfNextCommand() {
    return MAX_REQUEST_BYTES;
  }

  /**
   * Clients send a multi-get as a run of quiet gets. Those that have arrived are read as one batch,
   * which saves round trips and lets plans see which keys are read together.
   */
  private List<BinaryRequest> withFollowingGets(BinaryRequest first, ByteBuf input) {
    List<BinaryRequest> gets = new ArrayList<>(List.of(first));
    while (BinaryOpcode.isQuiet(gets.getLast().code())
        && gets.size() < CacheApiLimits.BATCH_KEYS
        && input.readableBytes() >= BinaryRequest.HEADER_BYTES
        && input.getByte(input.readerIndex()) == BinaryRequest.MAGIC
        && nextOpcode(input).isPlainGet()
        && isWellFormed(input)
        && hasArrived(input)) {
      gets.add(read(input));
    }
    return gets;
  }

  private BinaryRequest read(ByteBuf input) {
    int extrasBytes = extrasBytes(input);
    int keyBytes = keyBytes(input);
    long valueBytes = valueBytes(input);
    BinaryRequest header = readHeader(input);
    ByteString extras = readBytes(input, extrasBytes);
    ByteString key = readBytes(input, keyBytes);
    boolean fits = valueBytes <= CacheApiLimits.VALUE_BYTES;
    toDiscard = fits ? 0 : valueBytes;
    return new BinaryRequest(
        header.code(),
        header.opaque(),
        header.cas(),
        extras,
        key,
        fits ? readBytes(input, (int) valueBytes) : null);
  }

  private static BinaryRequest readHeader(ByteBuf input) {
    int at = input.readerIndex();
    input.skipBytes(BinaryRequest.HEADER_BYTES);
    return new BinaryRequest(
        input.getUnsignedByte(at + OPCODE),
        input.getInt(at + OPAQUE),
        input.getLong(at + CAS),
        ByteString.EMPTY,
        ByteString.EMPTY,
        null);
  }

  private static ByteString readBytes(ByteBuf input, int length) {
    byte[] bytes = new byte[length];
    input.readBytes(bytes);
    return UnsafeByteOperations.unsafeWrap(bytes);
  }

  private static boolean isWellFormed(ByteBuf input) {
    return nextOpcode(input).accepts(extrasBytes(input), keyBytes(input), valueBytes(input));
  }

  /** A value that is over the limit is not waited for, so that it is refused at once. */
  private static boolean hasArrived(ByteBuf input) {
    long value = valueBytes(input) > CacheApiLimits.VALUE_BYTES ? 0 : valueBytes(input);
    return input.readableBytes()
        >= value + BinaryRequest.HEADER_BYTES + extrasBytes(input) + keyBytes(input);
  }

  private static BinaryOpcode nextOpcode(ByteBuf input) {
    return BinaryOpcode.of(input.getUnsignedByte(input.readerIndex() + OPCODE));
  }

  private static int extrasBytes(ByteBuf input) {
    return input.getUnsignedByte(input.readerIndex() + EXTRAS_LENGTH);
  }

  private static int keyBytes(ByteBuf input) {
    return input.getUnsignedShort(input.readerIndex() + KEY_LENGTH);
  }

  private static long valueBytes(ByteBuf input) {
    return input.getUnsignedInt(input.readerIndex() + BODY_LENGTH)
        - extrasBytes(input)
        - keyBytes(input);
  }
}
