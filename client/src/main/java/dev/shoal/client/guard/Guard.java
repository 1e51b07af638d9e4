package dev.shoal.client.guard;

import dev.shoal.client.Cache;
import dev.shoal.client.CacheUnavailableException;
import dev.shoal.client.ReadSession;
import dev.shoal.client.Safeguard;
import dev.shoal.client.Shoal;
import dev.shoal.client.WriteSession;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * A key that holds a random number, through which any number of entries are invalidated at once. An
 * entry is stamped with the number that its guard had before the entry was loaded, and counts only
 * while the guard still has it. A write lease on the guard deletes it, so its number never returns.
 *
 * <p>A reader may first see the number after its load has begun. It must then show that the guard
 * was not written in between, which a fill lease would tell it, but a key with a value is granted
 * none. So each guard has a <i>probe</i>: a second key that is written whenever the guard is, and
 * is never filled.
 */
public final class Guard {
  /** Stands for a guard that is being written or cannot be read. No entry has this stamp. */
  public static final long NONE = 0;

  /** No key that an adapter encodes begins with this byte. */
  private static final byte PROBE_PREFIX = -1;

  /** The guard was not written from the given time until it had this number. */
  private record Observation(long number, long sinceNanos) {}

  private final Shoal shoal;
  private final Cache<BinaryKey, byte[]> cache;
  private final BinaryKey key;
  private final BinaryKey probe;
  private volatile Observation latest = new Observation(NONE, 0);

  Guard(Shoal shoal, Cache<BinaryKey, byte[]> cache, BinaryKey key) {
    this.shoal = shoal;
    this.cache = cache;
    this.key = key;
    probe = key.prefixed(PROBE_PREFIX);
  }

  /** Returns the numbers of guards that all belong to one cache, with one call. */
  public static long[] numbers(ReadSession read, List<Guard> guards) {
    List<byte @Nullable []> values =
        read.lookUp(guards.get(0).cache, guards.stream().map(guard -> guard.key).toList());
    long[] numbers = new long[guards.size()];
    Arrays.setAll(numbers, i -> guards.get(i).observe(read, values.get(i)));
    return numbers;
  }

  /** Returns an entry's bytes with the stamp after them. */
  public static byte[] stamp(byte[] entry, long number) {
    return ByteBuffer.allocate(entry.length + Long.BYTES).put(entry).putLong(number).array();
  }

  public static long stampOf(byte @Nullable [] value) {
    return value == null || value.length < Long.BYTES
        ? NONE
        : ByteBuffer.wrap(value).getLong(value.length - Long.BYTES);
  }

  /**
   * Returns the guard's number, and gives it one if it has none. This is for a write, so by default
   * it does not depend on fill leases. It returns {@link #NONE} if the guard cannot be given a
   * number just now.
   */
  public long numberForWrite() {
    if (shoal.safeguard().kind() != Safeguard.Kind.LEASES) {
      // A compare-and-set would bypass the commit fence, and could hold the write up for its whole
      // timeout.
      try (ReadSession read = shoal.read()) {
        return numbers(read, List.of(this))[0];
      }
    }
    long number = stampOf(cache.getIfPresent(key));
    if (number != NONE) {
      return number;
    }
    try {
      byte[] fresh = randomNumber();
      return stampOf(cache.compareAndSet(key, null, fresh) ? fresh : cache.getIfPresent(key));
    } catch (CacheUnavailableException leasedOrAway) {
      return NONE;
    }
  }

  /**
   * Returns whether {@code number}, which the session has just read, may stamp an entry whose load
   * began at the given {@link System#nanoTime}.
   */
  public boolean covers(ReadSession read, long number, long loadedAtNanos) {
    Observation known = latest;
    if (number == NONE) {
      return false;
    }
    if (known.number() == number && known.sinceNanos() - loadedAtNanos <= 0) {
      return true;
    }
    read.lookUp(cache, List.of(probe));
    boolean unchanged = read.isUnchangedSince(cache, probe, loadedAtNanos);
    // The lease is ended at once. If it were kept, it could later vouch for a newer number.
    read.release(cache, List.of(probe));
    if (unchanged) {
      latest = new Observation(number, loadedAtNanos);
    }
    return unchanged;
  }

  /** Whether {@link #covers} would accept the latest number for this time without a call. */
  public boolean isKnownSince(long nanoTime) {
    Observation known = latest;
    return known.number() != NONE && known.sinceNanos() - nanoTime <= 0;
  }

  /** Adds the guard to a write session, whose commit then invalidates every entry. */
  public WriteSession invalidateIn(WriteSession write) {
    return write.invalidate(cache, key).invalidate(cache, probe);
  }

  BinaryKey key() {
    return key;
  }

  /**
   * Takes the value that a look-up of the guard found, and returns its number. An absent guard is
   * filled with a new number if the session holds its lease. A write may have voided that lease,
   * which is safe: no reader then sees the number, so no entry with that stamp is ever valid.
   */
  long observe(ReadSession read, byte @Nullable [] value) {
    long number = stampOf(value);
    if (value == null && read.holds(cache, key)) {
      byte[] fresh = randomNumber();
      read.fill(cache, Map.of(key, fresh));
      number = stampOf(fresh);
    }
    if (number != NONE && number != latest.number()) {
      latest = new Observation(number, System.nanoTime());
    }
    return number;
  }

  private static byte[] randomNumber() {
    return stamp(new byte[0], UUID.randomUUID().getLeastSignificantBits());
  }
}
