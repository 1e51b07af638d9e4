package dev.shoal.frontend.tcp;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.DefaultMaxMessagesRecvByteBufAllocator;
import io.netty.util.concurrent.FastThreadLocal;

/**
 * Makes all connections of an event loop read into one buffer. A handler must copy the bytes that
 * it wants to keep, and releasing the buffer does nothing.
 */
final class SharedReadBufferAllocator extends DefaultMaxMessagesRecvByteBufAllocator {
  private static final int BUFFER_BYTES = 32 << 10;

  private final FastThreadLocal<ByteBuf> buffers =
      new FastThreadLocal<>() {
        @Override
        protected ByteBuf initialValue() {
          return Unpooled.unreleasableBuffer(Unpooled.directBuffer(BUFFER_BYTES, BUFFER_BYTES));
        }

        @Override
        protected void onRemoval(ByteBuf buffer) {
          buffer.unwrap().release();
        }
      };

  @Override
  @SuppressWarnings("deprecation") // Netty's interface has only this type to return.
  public Handle newHandle() {
    return new MaxMessageHandle() {
      @Override
      public int guess() {
        return BUFFER_BYTES;
      }

      @Override
      public ByteBuf allocate(ByteBufAllocator unused) {
        return buffers.get().clear();
      }
    };
  }
}
