package dev.shoal.planner.model;

import it.unimi.dsi.fastutil.floats.FloatArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.BitSet;

/**
 * How often each request type read each object in one window, and how often each object was
 * written. Immutable.
 */
public final class Workload implements ReadMatrix {
  private final int[] firstEntry;
  private final int[] entryObject;
  private final float[] entryReads;
  private final float[] writes;
  private final int[] bytes;
  private final double[] load;
  private final double reads;

  private Workload(Builder builder) {
    firstEntry = builder.firstEntry.toIntArray();
    entryObject = builder.entryObject.toIntArray();
    entryReads = builder.entryReads.toFloatArray();
    writes = builder.writes.toFloatArray();
    bytes = builder.bytes.toIntArray();
    load = new double[requests()];
    double sum = 0;
    for (int request = 0; request < load.length; request++) {
      for (int entry = firstEntry[request]; entry < firstEntry[request + 1]; entry++) {
        load[request] += entryReads[entry];
      }
      sum += load[request];
    }
    reads = sum;
  }

  public static Builder builder() {
    return new Builder();
  }

  public int requests() {
    return firstEntry.length - 1;
  }

  @Override
  public int objects() {
    return writes.length;
  }

  public int entries() {
    return entryObject.length;
  }

  @Override
  public int firstEntry(int request) {
    return firstEntry[request];
  }

  @Override
  public int object(int entry) {
    return entryObject[entry];
  }

  @Override
  public float reads(int entry) {
    return entryReads[entry];
  }

  /** All reads of the window. */
  public double reads() {
    return reads;
  }

  /** All reads of one request type. */
  public double load(int request) {
    return load[request];
  }

  public float writes(int object) {
    return writes[object];
  }

  /** What one copy takes of a node's memory. */
  public int bytes(int object) {
    return bytes[object];
  }

  /** Returns a workload with the same numbering, in which the given request types read nothing. */
  public Workload without(BitSet requests) {
    if (requests.isEmpty()) {
      return this;
    }
    Builder rest = builder();
    for (int object = 0; object < objects(); object++) {
      rest.addObject(bytes[object], writes[object]);
    }
    for (int request = 0; request < requests(); request++) {
      for (int entry = firstEntry[request];
          entry < firstEntry[request + 1] && !requests.get(request);
          entry++) {
        rest.read(entryObject[entry], entryReads[entry]);
      }
      rest.endRequest();
    }
    return rest.build();
  }

  /** Takes objects in any order, and the reads of one request type after another. */
  public static final class Builder {
    private final IntArrayList firstEntry = IntArrayList.of(0);
    private final IntArrayList entryObject = new IntArrayList();
    private final FloatArrayList entryReads = new FloatArrayList();
    private final FloatArrayList writes = new FloatArrayList();
    private final IntArrayList bytes = new IntArrayList();

    private Builder() {}

    /** Returns the object's number. */
    public int addObject(int objectBytes, float objectWrites) {
      bytes.add(Math.max(1, objectBytes));
      writes.add(objectWrites);
      return writes.size() - 1;
    }

    /**
     * Adds an entry to the request type being built, which must not have one for this object yet.
     */
    public Builder read(int object, float reads) {
      entryObject.add(object);
      entryReads.add(reads);
      return this;
    }

    /** Ends the request type being built, and returns its number. */
    public int endRequest() {
      firstEntry.add(entryObject.size());
      return firstEntry.size() - 2;
    }

    public Workload build() {
      return new Workload(this);
    }
  }
}
