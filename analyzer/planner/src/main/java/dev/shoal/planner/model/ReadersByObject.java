package dev.shoal.planner.model;

/**
 * The transpose of a {@link ReadMatrix}, which lists each object's readers. Those of object {@code
 * o} are at the positions from {@code first(o)} up to {@code first(o + 1)}.
 */
public final class ReadersByObject {
  private final int[] first;
  private final int[] request;
  private final float[] reads;

  /**
   * Transposes the matrix, by a counting sort.
   *
   * @param order every request type, in the order in which each object is to list its readers
   */
  public ReadersByObject(ReadMatrix matrix, int[] order) {
    first = new int[matrix.objects() + 1];
    request = new int[matrix.firstEntry(order.length)];
    reads = new float[request.length];
    for (int entry = 0; entry < request.length; entry++) {
      first[matrix.object(entry) + 1]++;
    }
    for (int object = 0; object < matrix.objects(); object++) {
      first[object + 1] += first[object];
    }
    int[] next = first.clone();
    for (int reader : order) {
      for (int entry = matrix.firstEntry(reader); entry < matrix.firstEntry(reader + 1); entry++) {
        int position = next[matrix.object(entry)]++;
        request[position] = reader;
        reads[position] = matrix.reads(entry);
      }
    }
  }

  public int first(int object) {
    return first[object];
  }

  public int count(int object) {
    return first[object + 1] - first[object];
  }

  public int request(int position) {
    return request[position];
  }

  public float reads(int position) {
    return reads[position];
  }
}
