package dev.shoal.node.peers;

import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.PeerGrpc;
import dev.shoal.fleet.v1.StreamEnded;
import dev.shoal.frontend.link.LinkHandler;
import dev.shoal.node.coherence.CoherentNode;
import io.grpc.MethodDescriptor;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;

/**
 * Receives the streams and links from other nodes. It asks for the next envelope only when an
 * earlier one has been handled, which gives senders back-pressure.
 */
public final class PeerService extends PeerGrpc.PeerImplBase {
  private static final int ENVELOPES_AHEAD = 8;

  private final CoherentNode node;
  private final Executor controlLoop;

  public PeerService(CoherentNode node, Executor controlLoop) {
    this.node = node;
    this.controlLoop = controlLoop;
  }

  @Override
  public StreamObserver<Envelope> send(StreamObserver<StreamEnded> response) {
    return stream(response, this::receive);
  }

  @Override
  public StreamObserver<Envelope> sendAsAttached(StreamObserver<StreamEnded> response) {
    return stream(response, this::receiveFromAttached);
  }

  public List<LinkHandler<?>> linkHandlers() {
    return List.of(
        linkHandler(PeerGrpc.getSendMethod(), this::receive),
        linkHandler(PeerGrpc.getSendAsAttachedMethod(), this::receiveFromAttached));
  }

  private static StreamObserver<Envelope> stream(
      StreamObserver<StreamEnded> response, Function<Envelope, CompletableFuture<?>> receiver) {
    var call = (ServerCallStreamObserver<StreamEnded>) response;
    call.disableAutoRequest();
    call.request(ENVELOPES_AHEAD);
    return new StreamObserver<>() {
      @Override
      public void onNext(Envelope envelope) {
        receiver.apply(envelope).thenRun(() -> call.request(1));
      }

      @Override
      public void onError(Throwable failure) {
        // The peer opens another stream when it can.
      }

      @Override
      public void onCompleted() {
        call.onNext(StreamEnded.getDefaultInstance());
        call.onCompleted();
      }
    };
  }

  private static LinkHandler<Envelope> linkHandler(
      MethodDescriptor<Envelope, StreamEnded> method,
      Function<Envelope, CompletableFuture<?>> receiver) {
    return new LinkHandler<>(
        method,
        LinkHandler.MAX_CONCURRENT_WEIGHT / ENVELOPES_AHEAD,
        envelope ->
            receiver.apply(envelope).thenApply(handled -> StreamEnded.getDefaultInstance()));
  }

  private CompletableFuture<?> receiveFromAttached(Envelope envelope) {
    return AttachedSenderRules.allow(envelope)
        ? receive(envelope)
        : CompletableFuture.completedFuture(false);
  }

  private CompletableFuture<?> receive(Envelope envelope) {
    return envelope.getMessagesCount() > 0 ? node.receive(envelope) : receiveControl(envelope);
  }

  /**
   * Hands a heartbeat or a grant to the control loop. It avoids {@code runAsync}, which would catch
   * an exception that must instead stop the node.
   */
  private CompletableFuture<?> receiveControl(Envelope envelope) {
    CompletableFuture<Boolean> handled = new CompletableFuture<>();
    controlLoop.execute(() -> {
      node.receiveControl(envelope);
      handled.complete(true);
    });
    return handled;
  }
}
