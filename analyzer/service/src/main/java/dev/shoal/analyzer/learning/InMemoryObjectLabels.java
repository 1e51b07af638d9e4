package dev.shoal.analyzer.learning;

/** The labels of objects, in this process. Any thread may use it. */
public final class InMemoryObjectLabels implements ObjectLabels {
  private final long capacity;
  private LabelTable table;

  public InMemoryObjectLabels(long capacity) {
    this.capacity = capacity;
    table = new LabelTable(capacity);
  }

  /** Keeps the labels in a table that the caller goes on reading, and so must never be cleared. */
  InMemoryObjectLabels(LabelTable table) {
    capacity = 0;
    this.table = table;
  }

  @Override
  public synchronized int[] lookUp(long[] keyHashes) {
    int[] labels = new int[keyHashes.length];
    for (int key = 0; key < labels.length; key++) {
      labels[key] = table.entryOf(keyHashes[key]);
    }
    return labels;
  }

  @Override
  public synchronized void vote(long[] keyHashes, int[] labels) {
    for (int key = 0; key < labels.length; key++) {
      table.vote(keyHashes[key], labels[key]);
    }
  }

  @Override
  public synchronized int[] groupSizes() {
    return table.groupSizes();
  }

  @Override
  public synchronized void clear() {
    table = new LabelTable(capacity);
  }
}
