package dev.shoal.cli.demo;

/** Counts of objects read, over all nodes. */
record Reads(long local, long remote, long missed) {
  static final Reads NONE = new Reads(0, 0, 0);

  Reads plus(Reads more) {
    return new Reads(local + more.local, remote + more.remote, missed + more.missed);
  }

  Reads since(Reads earlier) {
    return new Reads(local - earlier.local, remote - earlier.remote, missed - earlier.missed);
  }

  long total() {
    return local + remote + missed;
  }

  /** These reads as the measurement of a phase. */
  Phase as(String name) {
    return new Phase(name, localShare(), share(remote), share(missed));
  }

  double localShare() {
    return share(local);
  }

  private double share(long part) {
    return (double) part / Math.max(total(), 1);
  }
}
