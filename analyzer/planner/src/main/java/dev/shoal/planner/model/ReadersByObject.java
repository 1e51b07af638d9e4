package dev.shoal.planner.model;

/**
 * A workload's pins by object. Those of object {@code o} are the entries from {@code first(o)} up
 * to {@code first(o + 1)}.
 */
public final class ReadersByObject {
  private final int[] first;
  private final int[] request;
  private final float[] reads;

  /**
   * @param order every request type, in the order in which each object is to list its readers
   */
  public ReadersByObject(ReadMatrix pins, int[] order) {
    first = new int[pins.objects() + 1];
    request = new int[pins.firstPin(order.length)];
    reads = new float[request.length];
    for (int pin = 0; pin < request.length; pin++) {
      first[pins.object(pin) + 1]++;
    }
    for (int object = 0; object < pins.objects(); object++) {
      first[object + 1] += first[object];
    }
    int[] next = first.clone();
    for (int reader : order) {
      for (int pin = pins.firstPin(reader); pin < pins.firstPin(reader + 1); pin++) {
        int entry = next[pins.object(pin)]++;
        request[entry] = reader;
        reads[entry] = pins.reads(pin);
      }
    }
  }

  public int first(int object) {
    return first[object];
  }

  public int count(int object) {
    return first[object + 1] - first[object];
  }

  public int request(int entry) {
    return request[entry];
  }

  public float reads(int entry) {
    return reads[entry];
  }
}
