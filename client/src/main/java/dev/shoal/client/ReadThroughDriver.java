package dev.shoal.client;

import static java.lang.System.Logger.Level.DEBUG;
import static java.util.concurrent.CompletableFuture.completedFuture;

import dev.shoal.cache.v1.CacheGrpc;
import dev.shoal.cache.v1.DeleteRequest;
import dev.shoal.cache.v1.FillRequest;
import dev.shoal.cache.v1.GetRequest;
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
  private static final System.Logger LOG = System.getLogger(Shoal.class.getName());

  <E extends Exception> Map<K, V> await(BatchLoader<K, V, E> loader) throws E {
    while (!read.isDone()) {
      GetRequest request = read.request();
      List<K> missing = onAnswer(request, connection.reads().get(request, Caller.WAITS).join());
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
    if (!read.hits().isEmpty()) {
      checkHits(loader);
    }
    return finish();
  }

  /**
   * Starts the read without blocking. Cancelling the returned future does not stop the stages
   * behind it, so the fill leases that they take are still ended.
   */
  CompletableFuture<Map<K, V>> start(
      Function<List<K>, ? extends CompletionStage<Map<K, V>>> loader) {
    CompletableFuture<?> rounds = rounds(loader);
    rounds.thenRunAsync(() -> {
      if (!read.hits().isEmpty()) {
        loader.apply(List.copyOf(read.hits().keySet())).thenAcceptAsync(this::compareHitsWith);
      }
    });
    return rounds.thenApplyAsync(done -> finish());
  }

  private CompletableFuture<?> rounds(
      Function<List<K>, ? extends CompletionStage<Map<K, V>>> loader) {
    if (read.isDone()) {
      return completedFuture(true);
    }
    GetRequest request = read.request();
    return connection
        .reads()
        .get(request, Caller.GOES_ON)
        .thenApplyAsync(answer -> onAnswer(request, answer))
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

  private List<K> onAnswer(GetRequest request, Optional<GetResponse> answer) {
    return read.onAnswer(connection.screenLeases(request, answer.orElse(null)));
  }

  // The caller has its objects, so a check that fails is only one sample fewer.
  private void checkHits(BatchLoader<K, V, ?> loader) {
    try {
      compareHitsWith(loader.load(List.copyOf(read.hits().keySet())));
    } catch (Exception failure) {
      if (failure instanceof InterruptedException) {
        Thread.currentThread().interrupt();
      }
      LOG.log(DEBUG, "A loader failed while its hits were being checked", failure);
    }
  }

  private void compareHitsWith(Map<K, V> loaded) {
    connection.hitChecker().compare(read.encoding(), read.hits(), loaded);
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
