package dev.shoal.frontend.tcp;

import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Moves a channel to another event loop, at a moment when it has no command or reply in progress.
 * Reading is off during the move, so no event can arrive while the channel belongs to neither loop.
 */
final class ChannelMigration {
  private final Channel channel;
  private final BooleanSupplier isIdle;
  private volatile boolean underWay;
  private volatile @Nullable EventLoop destination;

  ChannelMigration(Channel channel, BooleanSupplier isIdle) {
    this.channel = channel;
    this.isIdle = isIdle;
  }

  /** Asks for a move at the next idle moment. Any thread may call this and {@link #isUnderWay}. */
  void request(EventLoop loop) {
    destination = loop;
  }

  boolean isRequested() {
    return destination != null;
  }

  boolean isUnderWay() {
    return underWay;
  }

  /**
   * Starts a requested move if the channel is idle. The move is queued as a task, so that it runs
   * after the task that flushes the batched replies.
   */
  void beginIfRequested() {
    if (destination != null && !underWay && isIdle.getAsBoolean()) {
      underWay = true;
      channel.config().setAutoRead(false);
      channel.eventLoop().execute(this::move);
    }
  }

  private void move() {
    EventLoop from = channel.eventLoop();
    EventLoop to = destination;
    if (to == null || !isIdle.getAsBoolean()) {
      end();
      return;
    }
    destination = null;
    channel
        .deregister()
        .addListener(left -> from.execute(() -> to.register(channel).addListener(joined -> end())));
  }

  private void end() {
    underWay = false;
    channel.config().setAutoRead(true);
  }
}
