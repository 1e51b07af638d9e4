package dev.shoal.planner.model;

import it.unimi.dsi.fastutil.floats.FloatArrayList;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.util.BitSet;

/**
 * How often each request type read each object in one window, and how often each object was
 * written. Immutable.
 */
public final class Workload implements ReadMatrix {
  private final int[] firstPin;
  private final int[] pinObject;
  private final float[] pinReads;
  private final float[] writes;
  private final int[] bytes;
  private final double[] load;
  private final double reads;

  private Workload(Builder builder) {
    firstPin = builder.firstPin.toIntArray();
    pinObject = builder.pinObject.toIntArray();
    pinReads = builder.pinReads.toFloatArray();
    writes = builder.writes.toFloatArray();
    bytes = builder.bytes.toIntArray();
    load = new double[requests()];
    double sum = 0;
    for (int request = 0; request < load.length; request++) {
      for (int pin = firstPin[request]; pin < firstPin[request + 1]; pin++) {
        load[request] += pinReads[pin];
      }
      sum += load[request];
    }
    reads = sum;
  }

  public static Builder builder() {
    return new Builder();
  }

  public int requests() {
    return firstPin.length - 1;
  }

  @Override
  public int objects() {
    return writes.length;
  }

  public int pins() {
    return pinObject.length;
  }

  @Override
  public int firstPin(int request) {
    return firstPin[request];
  }

  @Override
  public int object(int pin) {
    return pinObject[pin];
  }

  @Override
  public float reads(int pin) {
    return pinReads[pin];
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

  /** The same, numbered alike, where these request types read nothing. */
  public Workload without(BitSet requests) {
    if (requests.isEmpty()) {
      return this;
    }
    Builder rest = builder();
    for (int object = 0; object < objects(); object++) {
      rest.addObject(bytes[object], writes[object]);
    }
    for (int request = 0; request < requests(); request++) {
      for (int pin = firstPin[request];
          pin < firstPin[request + 1] && !requests.get(request);
          pin++) {
        rest.read(pinObject[pin], pinReads[pin]);
      }
      rest.endRequest();
    }
    return rest.build();
  }

  /** Takes objects in any order, and the pins of one request type after another. */
  public static final class Builder {
    private final IntArrayList firstPin = IntArrayList.of(0);
    private final IntArrayList pinObject = new IntArrayList();
    private final FloatArrayList pinReads = new FloatArrayList();
    private final FloatArrayList writes = new FloatArrayList();
    private final IntArrayList bytes = new IntArrayList();

    private Builder() {}

    /** Returns the object's number. */
    public int addObject(int objectBytes, float objectWrites) {
      bytes.add(Math.max(1, objectBytes));
      writes.add(objectWrites);
      return writes.size() - 1;
    }

    /** Adds a pin to the request type being built, which must not have one for this object yet. */
    public Builder read(int object, float reads) {
      pinObject.add(object);
      pinReads.add(reads);
      return this;
    }

    /** Returns the number of the request type, whose pins are those added since the last one. */
    public int endRequest() {
      firstPin.add(pinObject.size());
      return firstPin.size() - 2;
    }

    public Workload build() {
      return new Workload(this);
    }
  }
}
