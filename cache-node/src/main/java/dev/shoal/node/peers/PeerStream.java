package dev.shoal.node.peers;

import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.StreamEnded;
import dev.shoal.link.Link;
import io.grpc.CallOptions;
import io.grpc.ManagedChannel;
import io.grpc.MethodDescriptor;
import io.grpc.stub.ClientCallStreamObserver;
import io.grpc.stub.ClientCalls;
import io.grpc.stub.ClientResponseObserver;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * The way to one peer: a link while that is up and has room, and otherwise a gRPC stream, which is
 * reopened when it breaks. Sending never blocks. A message that cannot be sent is dropped, and the
 * coherence protocol resends it. Any thread may use it.
 */
final class PeerStream implements AutoCloseable {
  private static final long REOPEN_DELAY_NANOS = TimeUnit.MILLISECONDS.toNanos(50);

  private final MethodDescriptor<Envelope, StreamEnded> method;
  private final ManagedChannel channel;
  private final @Nullable Link link;
  private final AtomicLong backlogRoom;
  private final Consumer<Envelope> byGrpc = this::sendByGrpc;
  private @Nullable Stream stream;
  private long openedAtNanos;

  /**
   * Creates a stream. {@code backlogRoom} is shared by all streams, and counts how many more bytes
   * may be buffered for slow peers.
   */
  PeerStream(
      MethodDescriptor<Envelope, StreamEnded> method,
      ManagedChannel channel,
      @Nullable Link link,
      AtomicLong backlogRoom) {
    this.method = method;
    this.channel = channel;
    this.link = link;
    this.backlogRoom = backlogRoom;
  }

  void send(Envelope envelope) {
    if (link == null) {
      sendByGrpc(envelope);
    } else {
      link.send(method, envelope, byGrpc);
    }
  }

  private synchronized void sendByGrpc(Envelope envelope) {
    if (stream == null
        || (stream.ended && System.nanoTime() - openedAtNanos > REOPEN_DELAY_NANOS)) {
      openedAtNanos = System.nanoTime();
      stream = new Stream();
      channel.resetConnectBackoff();
      ClientCalls.asyncClientStreamingCall(channel.newCall(method, CallOptions.DEFAULT), stream);
    }
    stream.send(envelope);
  }

  @Override
  public void close() {
    channel.shutdownNow();
    if (link != null) {
      link.close();
    }
  }

  private final class Stream implements ClientResponseObserver<Envelope, StreamEnded> {
    private final AtomicLong backlog = new AtomicLong();
    private @Nullable ClientCallStreamObserver<Envelope> call;
    volatile boolean ended;

    void send(Envelope envelope) {
      if (call == null || ended) {
        return;
      }
      if (!call.isReady()) {
        // A stream may buffer only as much as is still free for all the others, so one dead peer
        // cannot use up their room.
        if (backlog.get() >= backlogRoom.get()) {
          return;
        }
        backlogRoom.addAndGet(-envelope.getSerializedSize());
        backlog.addAndGet(envelope.getSerializedSize());
      }
      call.onNext(envelope);
      if (ended || call.isReady()) {
        releaseBacklog();
      }
    }

    @Override
    public void beforeStart(ClientCallStreamObserver<Envelope> call) {
      this.call = call;
      call.setOnReadyHandler(this::releaseBacklog);
    }

    @Override
    public void onNext(StreamEnded value) {}

    @Override
    public void onError(Throwable failure) {
      onCompleted();
    }

    @Override
    public void onCompleted() {
      ended = true;
      releaseBacklog();
    }

    private void releaseBacklog() {
      backlogRoom.addAndGet(backlog.getAndSet(0));
    }
  }
}
