package dev.shoal.frontend.memcached;

import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Moves a channel to another loop at a moment when it has nothing under way. Reading is off
 * meanwhile, so nothing can happen between leaving one loop and joining the other.
 */
final class ChannelMigration {
  private final Channel channel;
  private final BooleanSupplier atRest;
  private volatile boolean underWay;
  private volatile @Nullable EventLoop destination;

  ChannelMigration(Channel channel, BooleanSupplier atRest) {
    this.channel = channel;
    this.atRest = atRest;
  }

  /** For any thread, as is {@link #isUnderWay}. */
  void request(EventLoop loop) {
    destination = loop;
  }

  boolean isUnderWay() {
    return underWay;
  }

  /** The move is a task of its own, behind the sending of the replies so far. */
  void beginIfRequested() {
    if (destination != null && !underWay && atRest.getAsBoolean()) {
      underWay = true;
      channel.config().setAutoRead(false);
      channel.eventLoop().execute(this::move);
    }
  }

  private void move() {
    EventLoop from = channel.eventLoop();
    EventLoop to = destination;
    if (to == null || !atRest.getAsBoolean()) {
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
