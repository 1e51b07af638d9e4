package dev.shoal.bench.speed;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;

/** Calls a cache as fast as it answers. */
@FunctionalInterface
interface LoadGenerator {
  /** Returns how many keys were read or written. */
  long run(Duration length) throws IOException;

  /**
   * A load from several threads.
   *
   * @param callUntil makes calls until the given {@link System#nanoTime}, and returns their keys
   */
  static LoadGenerator onThreads(int threads, LongUnaryOperator callUntil) {
    return length -> {
      long endNanos = System.nanoTime() + length.toNanos();
      List<CompletableFuture<Long>> callers =
          IntStream.range(0, threads)
              .mapToObj(_ ->
                  CompletableFuture.supplyAsync(
                      () -> callUntil.applyAsLong(endNanos), task -> new Thread(task).start()))
              .toList();
      return callers.stream().mapToLong(CompletableFuture::join).sum();
    };
  }
}
