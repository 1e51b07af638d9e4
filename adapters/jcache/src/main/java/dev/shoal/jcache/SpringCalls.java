package dev.shoal.jcache;

import static java.lang.System.Logger.Level.WARNING;

import dev.shoal.client.guard.Guard;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import javax.cache.CacheException;
import javax.cache.processor.EntryProcessor;

/**
 * Recognizes the calls by which Spring's {@code @Cacheable} caches a method's result, and carries
 * them out as reads. To JCache they look like writes, which must fail if they cannot reach the
 * cache.
 */
final class SpringCalls<K, V> {
  private static final System.Logger LOG = System.getLogger(ShoalCache.class.getName());
  private static final String SPRING_CACHE = "org.springframework.cache.jcache.JCacheCache";
  private static final String SYNCHRONIZED_LOAD = SPRING_CACHE + "$ValueLoaderEntryProcessor";

  /** One cached method may call others before its own result is put. */
  private static final int MAX_RECENT_MISSES = 16;

  private static final int MAX_FRAMES_TO_CALLER = 8;

  private final WriteOperations<K, V> writes;
  private final AtomicBoolean warned = new AtomicBoolean();

  @SuppressWarnings("ThreadLocalUsage") // The misses belong to this cache.
  private final ThreadLocal<Deque<K>> recentMisses = ThreadLocal.withInitial(ArrayDeque::new);

  SpringCalls(WriteOperations<K, V> writes) {
    this.writes = writes;
  }

  void onMiss(K key) {
    Deque<K> misses = recentMisses.get();
    misses.remove(key);
    misses.addFirst(key);
    if (misses.size() > MAX_RECENT_MISSES) {
      misses.removeLast();
    }
  }

  /** Whether a put of this key comes from Spring, after this thread has missed the key. */
  boolean isResultOfMiss(K key) {
    return recentMisses.get().remove(key)
        && !writes.source().writesThrough()
        && StackWalker.getInstance()
            .walk(frames ->
                frames
                    .limit(MAX_FRAMES_TO_CALLER)
                    .anyMatch(frame -> frame.getClassName().equals(SPRING_CACHE)));
  }

  void putResult(K key, V result) {
    if (writes.store().isReachable()) {
      orWarn(() -> writes.overwrite(key, result));
    }
  }

  /** Whether this is the processor by which Spring runs a method with {@code sync = true}. */
  boolean isSynchronizedLoad(EntryProcessor<K, V, ?> processor) {
    return processor.getClass().getName().equals(SYNCHRONIZED_LOAD)
        && !writes.source().writesThrough();
  }

  /** Runs the processor on the cached value, or else under the fill lease while others wait. */
  <T> T loadOnce(K key, Function<DraftEntry<K, V>, T> processor) {
    long startNanos = System.nanoTime();
    StoredEntry<V> old = writes.store().get(key);
    V cached = old == null ? null : old.liveValue();
    if (old != null) {
      writes.touch(key, old);
    }
    try (EntryStore<K, V>.Load load = cached == null ? writes.store().awaitLoad(key) : null) {
      V found = load == null ? cached : load.found();
      writes.reporter().statistics().countGet(found != null, startNanos);
      DraftEntry<K, V> draft = new DraftEntry<>(key, found, () -> null, writes.checkValue());
      T result = processor.apply(draft);
      V loaded = draft.peek();
      if (load != null && found == null && loaded != null) {
        orWarn(() -> {
          StoredEntry<V> entry = writes.encode(loaded, null, Guard.NONE);
          load.fill(Map.of(key, entry));
          writes.reporter().report(key, null, null, entry, true, startNanos);
        });
      }
      return result;
    }
  }

  private void orWarn(Runnable store) {
    try {
      store.run();
    } catch (CacheException failure) {
      if (!warned.getAndSet(true)) {
        LOG.log(WARNING, "A method's result was returned but not cached. " + failure.getMessage());
      }
    }
  }
}
