package dev.shoal.jcache;

import java.util.List;
import java.util.concurrent.atomic.LongAdder;
import javax.cache.management.CacheStatisticsMXBean;

/**
 * A cache's JMX statistics, which count only this process's calls. Evictions happen in the fleet
 * and are not known here, so they are reported as 0.
 */
final class CacheStatistics implements CacheStatisticsMXBean {
  /** Calls of one kind, and the time that they took. */
  static final class Calls {
    private final LongAdder count = new LongAdder();
    private final LongAdder nanos = new LongAdder();

    private float averageMicros() {
      return count.sum() == 0 ? 0 : nanos.sum() / 1e3f / count.sum();
    }
  }

  private final Calls gets = new Calls();
  private final Calls puts = new Calls();
  private final Calls removals = new Calls();
  private final LongAdder hits = new LongAdder();
  private volatile boolean enabled;

  void enable(boolean on) {
    enabled = on;
  }

  boolean isEnabled() {
    return enabled;
  }

  void countGet(boolean hit, long startNanos) {
    count(gets, startNanos);
    hits.add(enabled && hit ? 1 : 0);
  }

  void countPut(long startNanos) {
    count(puts, startNanos);
  }

  void countRemoval(long startNanos) {
    count(removals, startNanos);
  }

  @Override
  public void clear() {
    hits.reset();
    for (Calls calls : List.of(gets, puts, removals)) {
      calls.count.reset();
      calls.nanos.reset();
    }
  }

  @Override
  public long getCacheHits() {
    return hits.sum();
  }

  @Override
  public float getCacheHitPercentage() {
    return percentOfGets(getCacheHits());
  }

  @Override
  public long getCacheMisses() {
    return getCacheGets() - getCacheHits();
  }

  @Override
  public float getCacheMissPercentage() {
    return percentOfGets(getCacheMisses());
  }

  @Override
  public long getCacheGets() {
    return gets.count.sum();
  }

  @Override
  public long getCachePuts() {
    return puts.count.sum();
  }

  @Override
  public long getCacheRemovals() {
    return removals.count.sum();
  }

  @Override
  public long getCacheEvictions() {
    return 0;
  }

  @Override
  public float getAverageGetTime() {
    return gets.averageMicros();
  }

  @Override
  public float getAveragePutTime() {
    return puts.averageMicros();
  }

  @Override
  public float getAverageRemoveTime() {
    return removals.averageMicros();
  }

  private void count(Calls calls, long startNanos) {
    if (enabled) {
      calls.count.increment();
      calls.nanos.add(System.nanoTime() - startNanos);
    }
  }

  private float percentOfGets(long some) {
    return some == 0 ? 0 : (float) some / getCacheGets() * 100;
  }
}
