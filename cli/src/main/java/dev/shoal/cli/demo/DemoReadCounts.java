package dev.shoal.cli.demo;

/** Counts of objects read, over all nodes. */
record DemoReadCounts(long local, long remote, long missed) {
  static final DemoReadCounts NONE = new DemoReadCounts(0, 0, 0);

  DemoReadCounts plus(DemoReadCounts more) {
    return new DemoReadCounts(local + more.local, remote + more.remote, missed + more.missed);
  }

  DemoReadCounts since(DemoReadCounts earlier) {
    return new DemoReadCounts(
        local - earlier.local, remote - earlier.remote, missed - earlier.missed);
  }

  long total() {
    return local + remote + missed;
  }

  /** Turns these counts into the shares of a phase with the given name. */
  DemoPhase as(String name) {
    return new DemoPhase(name, localShare(), share(remote), share(missed));
  }

  double localShare() {
    return share(local);
  }

  private double share(long part) {
    return (double) part / Math.max(total(), 1);
  }
}
