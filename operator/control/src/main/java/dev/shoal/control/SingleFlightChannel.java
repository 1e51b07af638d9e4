package dev.shoal.control;

import com.google.common.util.concurrent.FutureCallback;
import com.google.common.util.concurrent.Futures;
import com.google.common.util.concurrent.ListenableFuture;
import dev.shoal.runtime.grpc.GrpcTransport;
import dev.shoal.runtime.tls.MutualTls;
import io.grpc.ManagedChannel;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import java.util.function.Function;

/** A channel with one call on it at a time, so that answers come in order and none pile up. */
final class SingleFlightChannel implements AutoCloseable {
  private final ManagedChannel channel;
  private final Executor driver;
  private boolean busy;

  /** All methods must be called on {@code driver}, which also runs the callbacks. */
  SingleFlightChannel(String address, MutualTls tls, Executor driver) {
    channel = GrpcTransport.channel(address, tls).directExecutor().build();
    this.driver = driver;
  }

  /** Starts the call unless one is under way. A failure is an empty answer. */
  <T> void callIfFree(
      Function<ManagedChannel, ListenableFuture<T>> call, Consumer<Optional<T>> onAnswer) {
    if (busy) {
      return;
    }
    busy = true;
    // gRPC would wait up to two minutes before it tried a restarted process again.
    channel.resetConnectBackoff();
    Futures.addCallback(
        call.apply(channel),
        new FutureCallback<T>() {
          @Override
          public void onSuccess(T answer) {
            busy = false;
            onAnswer.accept(Optional.of(answer));
          }

          @Override
          public void onFailure(Throwable failure) {
            busy = false;
            onAnswer.accept(Optional.empty());
          }
        },
        driver);
  }

  @Override
  public void close() {
    channel.shutdownNow();
  }
}
