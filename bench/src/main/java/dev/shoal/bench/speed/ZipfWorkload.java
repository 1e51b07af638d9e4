package dev.shoal.bench.speed;

import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntLinkedOpenHashSet;
import it.unimi.dsi.fastutil.ints.IntList;
import it.unimi.dsi.fastutil.ints.IntSet;
import java.util.Arrays;
import java.util.SplittableRandom;

/** A mix's keys, chosen by Zipf's law. The default mix is {@link LoadMix#STANDARD}. */
final class ZipfWorkload {
  static final int KEY_BYTES = 20;
  static final int VALUE_BYTES = 100;
  static final String NAMESPACE = "key";
  static final int DIGITS = KEY_BYTES - NAMESPACE.length() - 1;

  /** The keys of one multi-get or batch. */
  static final int BATCH_KEYS = 50;

  /**
   * The number of keys that are drawn in advance, so that choosing one costs nothing during a
   * measurement.
   */
  private static final int DRAWS = 1 << 23;

  /**
   * A prime that maps a popularity rank to a key, so that popular keys are not loaded next to each
   * other.
   */
  private static final long STRIDE = 2_654_435_761L;

  private final LoadMix mix;
  private final int keys;
  private final int[] draws = new int[DRAWS];

  ZipfWorkload(int keys) {
    this(keys, LoadMix.STANDARD);
  }

  ZipfWorkload(int keys, LoadMix mix) {
    this.mix = mix;
    this.keys = keys;
    double[] cumulative = new double[keys];
    Arrays.setAll(cumulative, rank -> Math.pow(rank + 1, -mix.zipfExponent()));
    Arrays.parallelPrefix(cumulative, Double::sum);
    SplittableRandom random = new SplittableRandom(1);
    for (int i = 0; i < DRAWS; i++) {
      int found = Arrays.binarySearch(cumulative, random.nextDouble(cumulative[keys - 1]));
      draws[i] = (int) ((found < 0 ? ~found : found) * STRIDE % keys);
    }
  }

  LoadMix mix() {
    return mix;
  }

  int keys() {
    return keys;
  }

  int key(int draw) {
    return draws[draw & (DRAWS - 1)];
  }

  /** Groups the draws into batches without repeated keys, and returns the batches concatenated. */
  int[] batches(int size) {
    IntList all = new IntArrayList(DRAWS);
    IntSet batch = new IntLinkedOpenHashSet();
    for (int key : draws) {
      if (batch.add(key) && batch.size() == size) {
        all.addAll(batch);
        batch.clear();
      }
    }
    return all.toIntArray();
  }

  static String name(int key) {
    return NAMESPACE + ":" + "0".repeat(DIGITS - Integer.toString(key).length()) + key;
  }

  /** Writes a key's number as zero-padded digits, without its namespace. */
  static void writeDigits(int key, byte[] into, int at) {
    Arrays.fill(into, at, at + DIGITS, (byte) '0');
    int i = at + DIGITS;
    for (int rest = key; rest > 0; rest /= 10) {
      into[--i] = (byte) ('0' + rest % 10);
    }
  }
}
