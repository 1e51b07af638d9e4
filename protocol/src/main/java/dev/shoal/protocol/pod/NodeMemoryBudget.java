package dev.shoal.protocol.pod;

import java.util.List;

/**
 * How a cache node's memory limit is shared out. Whoever starts the node and the node itself both
 * use it, so that the JVM and the cache together stay under the limit.
 *
 * @param cacheBytes what is left for the store, its index and the directory
 */
public record NodeMemoryBudget(long heapBytes, long directBytes, long cacheBytes) {
  private static final long MIB = 1 << 20;

  /** The smallest memory limit that leaves room for a cache. */
  public static final long MIN_BYTES = 192 * MIB;

  /** The JVM's own memory: classes, compiled code, stacks and the compiler's arenas. */
  private static final long JVM_BYTES = 88 * MIB;

  /** What an attached pod's container takes in addition to its cache. */
  public static final long ATTACHED_OVERHEAD_BYTES = 256 * MIB;

  /** The most that a member's heap holds for one attached node: connections and generations. */
  public static final long HEAP_BYTES_PER_ATTACHED_NODE = 256 << 10;

  /** The smallest cache of an attached pod. */
  public static final long MIN_ATTACHED_CACHE_BYTES = 16 * MIB;

  /**
   * Returns the budget of an attached pod, in which one JVM is both node and sidecar. Its limit is
   * {@code cacheBytes} and {@link #ATTACHED_OVERHEAD_BYTES}.
   */
  public static NodeMemoryBudget ofAttached(long cacheBytes) {
    if (cacheBytes < MIN_ATTACHED_CACHE_BYTES) {
      throw new IllegalArgumentException(
          "an attached pod needs at least 16Mi of cache, and " + cacheBytes + " bytes is less");
    }
    long pageTables = cacheBytes / 64;
    return new NodeMemoryBudget(80 * MIB, 48 * MIB, cacheBytes - pageTables);
  }

  public static NodeMemoryBudget of(long limitBytes) {
    if (limitBytes < MIN_BYTES) {
      throw new IllegalArgumentException(
          "a node needs at least 192Mi of memory, and " + limitBytes + " bytes is less");
    }
    long heap = Math.clamp(36 * MIB + limitBytes / 12, 0, 4096 * MIB);
    long direct = Math.clamp(20 * MIB + limitBytes / 32, 0, 1024 * MIB);
    long kernel = limitBytes / 32;
    return new NodeMemoryBudget(heap, direct, limitBytes - heap - direct - kernel - JVM_BYTES);
  }

  /**
   * Returns the most entries of a plan's group table that a node with this heap can hold. It keeps
   * two tables, which together may take a third of the heap.
   */
  public static int groupEntriesIn(long heapBytes) {
    return (int) Math.min(Integer.MAX_VALUE, heapBytes / 3 / 2 / Integer.BYTES);
  }

  /** Returns how many attached nodes a member with this heap takes. They may fill a third of it. */
  public static int attachedNodesIn(long heapBytes) {
    return (int) (heapBytes / 3 / HEAP_BYTES_PER_ATTACHED_NODE);
  }

  public List<String> jvmFlags() {
    return JitFlags.after(
        "-Xmx" + heapBytes / MIB + "m",
        "-XX:MaxDirectMemorySize=" + directBytes / MIB + "m",
        // The heap is small and its objects are short-lived, so the serial collector, which has no
        // threads of its own, suits it.
        "-XX:+UseSerialGC",
        "-XX:+ExitOnOutOfMemoryError",
        "-XX:-UsePerfData",
        "-Xss512k",
        "--sun-misc-unsafe-memory-access=allow");
  }
}
