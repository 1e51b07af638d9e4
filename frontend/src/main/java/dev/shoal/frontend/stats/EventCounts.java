package dev.shoal.frontend.stats;

import static java.util.Objects.requireNonNull;

import java.util.EnumMap;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.BiConsumer;

/** A counter for each constant of an enum. Any thread may use it. */
public final class EventCounts<E extends Enum<E>> {
  private final Map<E, LongAdder> counts;

  public EventCounts(Class<E> events) {
    counts = new EnumMap<>(events);
    for (E event : events.getEnumConstants()) {
      counts.put(event, new LongAdder());
    }
  }

  public void add(E event, long times) {
    requireNonNull(counts.get(event)).add(times);
  }

  public void increment(E event) {
    add(event, 1);
  }

  public long get(E event) {
    return requireNonNull(counts.get(event)).sum();
  }

  /** Visits each count, under its constant's name in lower case. */
  public void forEach(BiConsumer<String, Long> visitor) {
    counts.forEach(
        (event, count) -> visitor.accept(event.name().toLowerCase(Locale.ROOT), count.sum()));
  }

  public void reset() {
    counts.values().forEach(LongAdder::reset);
  }
}
