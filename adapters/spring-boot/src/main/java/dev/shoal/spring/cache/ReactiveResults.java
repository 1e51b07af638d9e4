package dev.shoal.spring.cache;

import static java.util.Objects.requireNonNull;

import java.util.concurrent.CancellationException;
import java.util.concurrent.CompletionStage;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.reactivestreams.Publisher;
import org.springframework.core.ReactiveAdapter;
import org.springframework.core.ReactiveAdapterRegistry;
import org.springframework.util.ClassUtils;
import reactor.core.publisher.Flux;
import reactor.core.publisher.Mono;
import reactor.core.scheduler.Schedulers;

/** Holds a call's leases while its publisher runs. Reactor need not be on the class path. */
final class ReactiveResults {
  private static final boolean PRESENT =
      ClassUtils.isPresent("reactor.core.publisher.Flux", ReactiveResults.class.getClassLoader());

  private ReactiveResults() {}

  static boolean isReactive(Class<?> type) {
    return PRESENT
        && !CompletionStage.class.isAssignableFrom(type)
        && ReactiveAdapterRegistry.getSharedInstance().getAdapter(type) != null;
  }

  /**
   * Returns a result of the same kind, which takes the leases on subscription and ends them before
   * it ends. A publisher that nobody subscribes to therefore holds none.
   *
   * @param lease takes the write leases, or is null if the call only reads
   */
  static Object guard(Object result, CacheInvocation invocation, @Nullable Runnable lease) {
    return WithReactor.guard(result, invocation, lease);
  }

  private static final class WithReactor {
    static Object guard(Object result, CacheInvocation invocation, @Nullable Runnable lease) {
      ReactiveAdapter adapter =
          requireNonNull(ReactiveAdapterRegistry.getSharedInstance().getAdapter(result.getClass()));
      Publisher<Object> source = adapter.toPublisher(result);
      // A write can wait seconds for a node, which an event loop must not.
      Function<Runnable, Mono<Boolean>> run =
          step -> {
            Mono<Boolean> done = Mono.fromRunnable(step).thenReturn(true);
            return lease == null ? done : done.subscribeOn(Schedulers.boundedElastic());
          };
      Function<@Nullable Throwable, Mono<Boolean>> end =
          failure -> run.apply(() -> invocation.end(failure));
      Mono<Boolean> leased =
          (lease == null ? Mono.just(true) : run.apply(lease))
              .doOnNext(any -> invocation.onSubscription());
      Publisher<Object> guarded =
          adapter.isMultiValue()
              ? Flux.usingWhen(
                  Mono.just(true),
                  any -> leased.thenMany(source),
                  any -> end.apply(null),
                  (any, failure) -> end.apply(failure),
                  any -> end.apply(new CancellationException()))
              : Mono.usingWhen(
                  Mono.just(true),
                  any -> leased.then(Mono.from(source)),
                  any -> end.apply(null),
                  (any, failure) -> end.apply(failure),
                  any -> end.apply(new CancellationException()));
      return adapter.fromPublisher(guarded);
    }
  }
}
