package dev.shoal.client;

import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cache.v1.FillRequest;
import dev.shoal.cache.v1.GetResponse;
import dev.shoal.client.CallTransport.Caller;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * Makes the calls and runs the loader for a {@link ReadThroughState} until it is done, either
 * blocking the caller's thread or asynchronously.
 */
record ReadThroughDriver<K, V>(FleetConnection connection, ReadThroughState<K, V> read) {

  <E extends Exception> Map<K, V> await(BatchLoader<K, V, E> loader) throws E {
    while (!read.isDone()) {
      List<K> missing = read.onAnswer(ask(Caller.WAITS).join().orElse(null));
      try {
        if (!missing.isEmpty()) {
          read.onLoaded(loader.load(missing));
        }
        send(read.fill(), Caller.WAITS).join();
      } finally {
        send(read.release(), Caller.WAITS).join();
      }
      if (!read.isDone()) {
        LockSupport.parkNanos(read.nextPause().toNanos());
      }
    }
    return finish();
  }

  /**
   * Starts the read without blocking. Cancelling the returned future does not stop the stages
   * behind it, so the fill leases that they take are still ended.
   */
  CompletableFuture<Map<K, V>> start(
      Function<List<K>, ? extends CompletionStage<Map<K, V>>> loader) {
    return rounds(loader).thenApplyAsync(done -> finish());
  }

  private CompletableFuture<?> rounds(
      Function<List<K>, ? extends CompletionStage<Map<K, V>>> loader) {
    if (read.isDone()) {
      return completedFuture(true);
    }
    return ask(Caller.GOES_ON)
        .thenApplyAsync(answer -> read.onAnswer(answer.orElse(null)))
        .thenCompose(
            missing -> missing.isEmpty() ? completedFuture(Map.<K, V>of()) : loader.apply(missing))
        .thenAccept(read::onLoaded)
        .thenCompose(loaded -> send(read.fill(), Caller.GOES_ON))
        .whenComplete((filled, failure) -> send(read.release(), Caller.GOES_ON))
        .thenCompose(filled -> read.isDone() ? completedFuture(true) : pause())
        .thenCompose(paused -> rounds(loader).thenApply(done -> true));
  }

  private CompletableFuture<Boolean> pause() {
    CompletableFuture<Boolean> paused = new CompletableFuture<>();
    ClientTimer.after(read.nextPause().toNanos(), () -> paused.completeAsync(() -> true));
    return paused;
  }

  private CompletableFuture<Optional<GetResponse>> ask(Caller caller) {
    return connection.reads().get(read.request(), caller);
  }

  private CompletableFuture<Boolean> send(@Nullable FillRequest fill, Caller caller) {
    return fill == null
        ? completedFuture(true)
        : connection
            .attempt(CacheGrpc.getFillMethod(), fill, caller)
            .thenApply(Optional::isPresent);
  }

  // Deletes the values that the codec refused. A key with a value is granted no fill lease, so it
  // would otherwise never be filled again.
  private Map<K, V> finish() {
    if (!read.unreadable().isEmpty()) {
      connection.attempt(
          CacheGrpc.getDeleteMethod(),
          DeleteRequest.newBuilder().addAllKeys(read.unreadable()).build(),
          Caller.GOES_ON);
    }
    return read.result();
  }
}
