package dev.shoal.link;

import com.google.protobuf.InvalidProtocolBufferException;
import com.google.protobuf.Parser;
import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufInputStream;
import io.netty.buffer.ByteBufUtil;
import io.netty.buffer.Unpooled;
import io.netty.handler.codec.CorruptedFrameException;

/**
 * Takes whole frames from a buffer, and parses their bodies. It keeps nothing of an unfinished
 * frame, so one thread may use it for many connections.
 */
public final class FrameReader {
  /** Protobuf parses an array fastest, so a body up to this size is first copied into one. */
  private static final int SCRATCH_BYTES = 32 << 10;

  private final int maxBodyBytes;
  private byte[] scratch = {};
  private ByteBuf input = Unpooled.EMPTY_BUFFER;
  private int bodyStart;
  private int bodyLength;
  private int id;
  private int kind;

  public FrameReader(int maxBodyBytes) {
    this.maxBodyBytes = maxBodyBytes;
  }

  /**
   * Consumes the next frame, or returns false if it is not whole yet. Its body can be read until
   * the buffer changes.
   *
   * @throws CorruptedFrameException as soon as a header gives a length that is over the limit
   */
  public boolean next(ByteBuf from) {
    if (from.readableBytes() < Frames.HEADER_BYTES) {
      return false;
    }
    int start = from.readerIndex();
    int length = from.getIntLE(start);
    if (length < 0 || length > maxBodyBytes) {
      throw new CorruptedFrameException(
          "a frame of "
              + Integer.toUnsignedString(length)
              + " bytes is over the limit of "
              + maxBodyBytes);
    }
    if (from.readableBytes() - Frames.HEADER_BYTES < length) {
      return false;
    }
    input = from;
    id = from.getIntLE(start + Integer.BYTES);
    kind = from.getUnsignedByte(start + 2 * Integer.BYTES);
    bodyStart = start + Frames.HEADER_BYTES;
    bodyLength = length;
    from.readerIndex(bodyStart + length);
    return true;
  }

  public int id() {
    return id;
  }

  public int kind() {
    return kind;
  }

  /** Parses the body into a message, which shares no memory with the buffer. */
  public <T> T body(Parser<T> parser) throws InvalidProtocolBufferException {
    if (input.hasArray()) {
      return parser.parseFrom(input.array(), input.arrayOffset() + bodyStart, bodyLength);
    }
    if (bodyLength > SCRATCH_BYTES) {
      return parser.parseFrom(new ByteBufInputStream(input.slice(bodyStart, bodyLength)));
    }
    if (bodyLength > scratch.length) {
      scratch = new byte[Math.min(2 * bodyLength, SCRATCH_BYTES)];
    }
    input.getBytes(bodyStart, scratch, 0, bodyLength);
    return parser.parseFrom(scratch, 0, bodyLength);
  }

  byte[] bodyBytes() {
    return ByteBufUtil.getBytes(input, bodyStart, bodyLength);
  }
}
