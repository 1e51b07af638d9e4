package dev.shoal.node.peers;

import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.PeerGrpc;
import dev.shoal.fleet.v1.StreamEnded;
import dev.shoal.node.coherence.CoherentNode;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;

/** Takes in peers' streams, no faster than the node handles them. */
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
    var call = (ServerCallStreamObserver<StreamEnded>) response;
    call.disableAutoRequest();
    call.request(ENVELOPES_AHEAD);
    return new StreamObserver<>() {
      @Override
      public void onNext(Envelope envelope) {
        CompletableFuture<?> handled =
            envelope.getMessagesCount() > 0 ? node.receive(envelope) : receiveControl(envelope);
        handled.thenRun(() -> call.request(1));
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

  // Not runAsync, which would hide a fault from the loop.
  private CompletableFuture<?> receiveControl(Envelope envelope) {
    CompletableFuture<Boolean> handled = new CompletableFuture<>();
    controlLoop.execute(() -> {
      node.receiveControl(envelope);
      handled.complete(true);
    });
    return handled;
  }
}
