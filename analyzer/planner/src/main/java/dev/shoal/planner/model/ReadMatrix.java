package dev.shoal.planner.model;

/**
 * A sparse matrix of how often each reader reads each object, in compressed sparse rows. An
 * <em>entry</em> is one reader's reads of one object. The entries of reader {@code r} run from
 * {@code firstEntry(r)} up to {@code firstEntry(r + 1)}.
 */
public interface ReadMatrix {
  int objects();

  int firstEntry(int reader);

  int object(int entry);

  float reads(int entry);
}
