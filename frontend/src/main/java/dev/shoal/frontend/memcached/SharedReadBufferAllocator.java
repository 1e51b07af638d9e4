package dev.shoal.frontend.memcached;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.ByteBufAllocator;
import io.netty.buffer.Unpooled;
import io.netty.channel.DefaultMaxMessagesRecvByteBufAllocator;
import io.netty.util.concurrent.FastThreadLocal;

/**
 * Has all the connections of a loop read into one buffer. Whoever is handed it must copy what it
 * wants to keep, and releasing it does nothing.
 */
final class SharedReadBufferAllocator extends DefaultMaxMessagesRecvByteBufAllocator {
  private static final int BYTES = 32 << 10;

  private final FastThreadLocal<ByteBuf> buffers =
      new FastThreadLocal<>() {
        @Override
        protected ByteBuf initialValue() {
          return Unpooled.unreleasableBuffer(Unpooled.directBuffer(BYTES, BYTES));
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
        return BYTES;
      }

      @Override
      public ByteBuf allocate(ByteBufAllocator unused) {
        return buffers.get().clear();
      }
    };
  }
}
