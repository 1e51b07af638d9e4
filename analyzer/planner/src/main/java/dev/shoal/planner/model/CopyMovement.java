package dev.shoal.planner.model;

/** The copies that nodes must fetch from each other to get from one placement to another. */
public record CopyMovement(long copies, long bytes) {
  public static CopyMovement between(Placement from, Placement to, Workload workload) {
    long copies = 0;
    long bytes = 0;
    for (int object = 0; object < to.objects(); object++) {
      for (int node : to.holders(object)) {
        if (from.copies(object) > 0 && !from.holds(node, object)) {
          copies++;
          bytes += workload.bytes(object);
        }
      }
    }
    return new CopyMovement(copies, bytes);
  }
}
