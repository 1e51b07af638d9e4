package dev.shoal.analyzer.sampling;

import dev.shoal.planner.model.Workload;
import it.unimi.dsi.fastutil.floats.FloatArrayList;
import it.unimi.dsi.fastutil.ints.Int2DoubleOpenHashMap;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.longs.Long2IntOpenHashMap;
import it.unimi.dsi.fastutil.longs.Long2ObjectLinkedOpenHashMap;
import it.unimi.dsi.fastutil.longs.LongArrayList;

/** Adds up counts by hash. Request types and objects are numbered in the order first seen. */
public final class SampleBuilder {
  /**
   * Stands for the unknown size of an object whose every read missed. No real copy is this small.
   */
  public static final int UNKNOWN_BYTES = 1;

  private final Long2ObjectLinkedOpenHashMap<Int2DoubleOpenHashMap> readsByRequestType =
      new Long2ObjectLinkedOpenHashMap<>();
  private final Long2IntOpenHashMap objectOf = new Long2IntOpenHashMap();
  private final LongArrayList keys = new LongArrayList();
  private final IntArrayList bytes = new IntArrayList();
  private final FloatArrayList writes = new FloatArrayList();
  private int entries;

  public SampleBuilder() {
    objectOf.defaultReturnValue(-1);
  }

  public void read(long requestType, long key, double count) {
    read(readsOf(requestType), object(key), count);
  }

  /** Notes an object's size, if it is known, and adds to its writes. */
  public void describe(long key, int objectBytes, double objectWrites) {
    int object = object(key);
    if (objectBytes > UNKNOWN_BYTES) {
      bytes.set(object, objectBytes);
    }
    writes.set(object, writes.getFloat(object) + (float) objectWrites);
  }

  SampleBuilder add(WorkloadSample sample, double weight) {
    Workload workload = sample.workload();
    int[] renumbered = new int[workload.objects()];
    for (int object = 0; object < workload.objects(); object++) {
      describe(sample.key(object), workload.bytes(object), weight * workload.writes(object));
      renumbered[object] = object(sample.key(object));
    }
    for (int request = 0; request < workload.requests(); request++) {
      Int2DoubleOpenHashMap reads = readsOf(sample.requestType(request));
      for (int entry = workload.firstEntry(request);
          entry < workload.firstEntry(request + 1);
          entry++) {
        read(reads, renumbered[workload.object(entry)], weight * workload.reads(entry));
      }
    }
    return this;
  }

  /**
   * Adds a sample's counts, but only for the request types and objects that this builder already
   * has.
   */
  SampleBuilder addKnown(WorkloadSample sample) {
    Workload workload = sample.workload();
    int[] renumbered = new int[workload.objects()];
    for (int object = 0; object < workload.objects(); object++) {
      renumbered[object] = objectOf.get(sample.key(object));
      if (renumbered[object] >= 0) {
        describe(sample.key(object), UNKNOWN_BYTES, workload.writes(object));
      }
    }
    for (int request = 0; request < workload.requests(); request++) {
      Int2DoubleOpenHashMap reads = readsByRequestType.get(sample.requestType(request));
      for (int entry = workload.firstEntry(request);
          entry < workload.firstEntry(request + 1);
          entry++) {
        if (reads != null && renumbered[workload.object(entry)] >= 0) {
          read(reads, renumbered[workload.object(entry)], workload.reads(entry));
        }
      }
    }
    return this;
  }

  boolean reaches(SampleLimits limits) {
    return readsByRequestType.size() >= limits.requestTypes()
        || keys.size() >= limits.objects()
        || entries >= limits.entries();
  }

  /** Builds the sample. An object of unknown size is given the mean size. */
  public WorkloadSample build() {
    int meanBytes =
        (int)
            bytes.intStream().filter(size -> size > UNKNOWN_BYTES).average().orElse(UNKNOWN_BYTES);
    Workload.Builder workload = Workload.builder();
    for (int object = 0; object < keys.size(); object++) {
      int size = bytes.getInt(object);
      workload.addObject(size > UNKNOWN_BYTES ? size : meanBytes, writes.getFloat(object));
    }
    for (Int2DoubleOpenHashMap reads : readsByRequestType.values()) {
      reads
          .int2DoubleEntrySet()
          .fastForEach(entry -> workload.read(entry.getIntKey(), (float) entry.getDoubleValue()));
      workload.endRequest();
    }
    return new WorkloadSample(
        workload.build(), readsByRequestType.keySet().toLongArray(), keys.toLongArray());
  }

  private void read(Int2DoubleOpenHashMap reads, int object, double count) {
    int before = reads.size();
    if (count > 0
        && (before < SampleLimits.MAX_ENTRIES_PER_REQUEST_TYPE || reads.containsKey(object))) {
      reads.addTo(object, count);
      entries += reads.size() - before;
    }
  }

  private Int2DoubleOpenHashMap readsOf(long requestType) {
    return readsByRequestType.computeIfAbsent(requestType, _ -> new Int2DoubleOpenHashMap(4));
  }

  private int object(long key) {
    int object = objectOf.putIfAbsent(key, keys.size());
    if (object >= 0) {
      return object;
    }
    keys.add(key);
    bytes.add(UNKNOWN_BYTES);
    writes.add(0);
    return keys.size() - 1;
  }
}
