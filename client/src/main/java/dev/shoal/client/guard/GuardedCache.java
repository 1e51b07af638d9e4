package dev.shoal.client.guard;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import dev.shoal.client.Cache;
import dev.shoal.client.CacheUnavailableException;
import dev.shoal.client.Codec;
import dev.shoal.client.ReadSession;
import dev.shoal.client.Shoal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * One namespace of keys in the fleet, whose entries all depend on one {@link Guard}. A stored value
 * is the entry's bytes followed by its stamp, so a decoder must ignore what follows its own bytes.
 */
public final class GuardedCache {
  private static final int KEYS_PER_CALL = 1_000;
  private static final Duration FILL_LEASE_DURATION = Duration.ofSeconds(10);

  /** With a key of 512 bytes, this stays within the API's limit for a whole key. */
  private static final int MAX_NAME_BYTES = 500;

  /**
   * An entry that was read from its source.
   *
   * @param sinceNanos a {@link System#nanoTime} such that the entry shows every commit before it
   */
  @SuppressWarnings(
      "ArrayRecordComponent") // The bytes are never changed, nor compared as a record.
  public record Loaded(byte[] bytes, long sinceNanos) {}

  /** The values that the fleet holds, valid or not, and the guard's number. */
  public record Found(List<byte @Nullable []> values, long stamp) {
    public boolean isValid(int index) {
      return stamp != Guard.NONE && Guard.stampOf(values.get(index)) == stamp;
    }
  }

  private final Shoal shoal;
  private final Cache<BinaryKey, byte[]> unexpiring;
  private final Cache<BinaryKey, byte[]> entries;
  private final Guard guard;

  /** Entries expire after {@code lifetime}, or never if that is null. */
  public GuardedCache(Shoal shoal, String name, @Nullable Duration lifetime) {
    this.shoal = shoal;
    unexpiring = shoal.cache(shortened(name), BinaryKey.CODEC, Codec.bytes());
    entries = lifetime == null ? unexpiring : unexpiring.expiringAfter(lifetime);
    guard = new Guard(shoal, unexpiring, new BinaryKey(new byte[0]));
  }

  private GuardedCache(GuardedCache same, Duration lifetime) {
    shoal = same.shoal;
    unexpiring = same.unexpiring;
    entries = unexpiring.expiringAfter(lifetime);
    guard = same.guard;
  }

  /** Returns a view of the same entries, in which those that are stored have another lifetime. */
  public GuardedCache expiringAfter(Duration lifetime) {
    return new GuardedCache(this, lifetime);
  }

  /** The stamped values, as the fleet holds them. */
  public Cache<BinaryKey, byte[]> entries() {
    return entries;
  }

  public Guard guard() {
    return guard;
  }

  /** Makes a further guard in this namespace, for entries that are kept elsewhere. */
  public Guard newGuard(BinaryKey key) {
    return new Guard(shoal, unexpiring, key);
  }

  /** Reads the keys and the guard with one call, and takes fill leases on those that are absent. */
  public Found find(ReadSession read, List<BinaryKey> keys) {
    List<BinaryKey> asked = new ArrayList<>(keys.size() + 1);
    asked.addAll(keys);
    asked.add(guard.key());
    List<byte @Nullable []> values = read.lookUp(entries, asked);
    return new Found(values, guard.observe(read, values.get(keys.size())));
  }

  /**
   * Returns the decoded entry of each key, or null for a miss. An entry that is out of date, or for
   * which the decoder throws or returns null, is removed so that its key can be leased.
   */
  public <T> List<@Nullable T> lookUp(
      ReadSession read, List<BinaryKey> keys, Function<byte[], @Nullable T> decoder) {
    List<@Nullable T> decoded = new ArrayList<>(keys.size());
    for (List<BinaryKey> batch : batchesOf(keys)) {
      Found found = find(read, batch);
      List<BinaryKey> unusable = new ArrayList<>(0);
      for (int i = 0; i < batch.size(); i++) {
        byte[] value = found.values().get(i);
        T entry = value != null && found.isValid(i) ? decode(value, decoder) : null;
        decoded.add(entry);
        if (entry == null && value != null && found.stamp() != Guard.NONE) {
          unusable.add(batch.get(i));
        }
      }
      read.discard(entries, unusable);
    }
    return decoded;
  }

  /**
   * As {@link #lookUp} for one key, but waits while another caller is loading it, for at most as
   * long as that caller's lease can last. The session must hold no other lease, which might be
   * waited for.
   */
  public <T> @Nullable T awaitLookUp(
      ReadSession read, BinaryKey key, Function<byte[], @Nullable T> decoder) {
    Backoff backoff = new Backoff(FILL_LEASE_DURATION);
    while (true) {
      T entry = lookUp(read, List.of(key), decoder).get(0);
      // An entry cannot be used while another caller is still filling the guard.
      boolean loading =
          read.isLeasedToAnother(entries, key)
              || (read.isLeasedToAnother(entries, guard.key()) && !read.holds(entries, key));
      if (entry != null || !loading || !backoff.pause()) {
        return entry;
      }
    }
  }

  /**
   * Stores each entry whose key and guard the fleet shows to be unwritten since the entry was
   * loaded. It does not matter whether, or how often, the key was looked up before.
   *
   * @param replace whether an entry also takes the place of a valid one with other bytes
   */
  public void store(ReadSession read, Map<BinaryKey, Loaded> loaded, boolean replace) {
    for (List<BinaryKey> batch : batchesOf(List.copyOf(loaded.keySet()))) {
      // The lease from before a long load may have expired, so it is exchanged for a new one.
      long oldNanos = System.nanoTime() - FILL_LEASE_DURATION.toNanos() / 2;
      read.release(
          entries,
          batch.stream()
              .filter(key -> requireNonNull(loaded.get(key)).sinceNanos() - oldNanos < 0)
              .toList());
      List<BinaryKey> unleased = batch.stream().filter(key -> !read.holds(entries, key)).toList();
      Found found = find(read, unleased);
      if (found.stamp() == Guard.NONE) {
        return;
      }
      List<BinaryKey> inTheWay = new ArrayList<>(0);
      for (int i = 0; i < unleased.size(); i++) {
        byte[] value = found.values().get(i);
        byte[] own = requireNonNull(loaded.get(unleased.get(i))).bytes();
        if (value != null && (!found.isValid(i) || (replace && !hasBytes(value, own)))) {
          inTheWay.add(unleased.get(i));
        }
      }
      read.discard(entries, inTheWay);
      fill(read, batch, loaded, found.stamp());
    }
  }

  /**
   * Invalidates every entry, and every load that is under way.
   *
   * @throws CacheUnavailableException if it may or may not have done so
   */
  public void clear() {
    guard.invalidateIn(shoal.write()).begin().committed();
  }

  private void fill(
      ReadSession read, List<BinaryKey> keys, Map<BinaryKey, Loaded> loaded, long stamp) {
    Map<BinaryKey, byte[]> fills = new HashMap<>();
    for (BinaryKey key : keys) {
      Loaded entry = requireNonNull(loaded.get(key));
      if (read.isUnchangedSince(entries, key, entry.sinceNanos())) {
        // One refusal ends the batch, or each further entry could cost another probe.
        if (!guard.covers(read, stamp, entry.sinceNanos())) {
          break;
        }
        fills.put(key, Guard.stamp(entry.bytes(), stamp));
      }
    }
    read.fill(entries, fills);
  }

  /** Splits keys into lists that are small enough for one call each. */
  public static <K> List<List<K>> batchesOf(List<K> keys) {
    List<List<K>> batches = new ArrayList<>(1);
    for (int from = 0; from < keys.size(); from += KEYS_PER_CALL) {
      batches.add(keys.subList(from, Math.min(from + KEYS_PER_CALL, keys.size())));
    }
    return batches;
  }

  private static boolean hasBytes(byte[] stamped, byte[] entry) {
    return Arrays.equals(stamped, 0, stamped.length - Long.BYTES, entry, 0, entry.length);
  }

  private static <T> @Nullable T decode(byte[] value, Function<byte[], @Nullable T> decoder) {
    try {
      return decoder.apply(value);
    } catch (RuntimeException fromAnotherRelease) {
      return null;
    }
  }

  private static String shortened(String name) {
    byte[] bytes = name.getBytes(UTF_8);
    return bytes.length <= MAX_NAME_BYTES
        ? name
        : HexFormat.of().formatHex(BinaryKey.sha256().digest(bytes));
  }
}
