package dev.shoal.bench.speed;

/**
 * The sizes, popularity and operations of a load. Calls that neither set nor delete are gets.
 *
 * <p>The mixes named for clusters follow Twitter's statistics of March 2020, in stat/2020Mar.md of
 * github.com/twitter/cache-trace (Yang, Yue and Rashmi, OSDI 2020).
 *
 * @param namespace begins every key, so that mixes can share a server
 * @param zipfExponent 0 makes all keys equally popular
 * @param expirySeconds 0 for values that never expire
 */
record LoadMix(
    String namespace,
    int keyBytes,
    int valueBytes,
    double zipfExponent,
    int setPercent,
    int deletePercent,
    int expirySeconds) {
  enum Operation {
    GET,
    SET,
    DELETE
  }

  private static final int DAY_SECONDS = 86_400;

  static final LoadMix STANDARD = ofStandardSizes(0.99, 5);
  static final LoadMix UNIFORM_READS = ofStandardSizes(0, 0);

  /** Sets stand for the cluster's add and cas. */
  static final LoadMix CLUSTER_52 = new LoadMix("c52", 20, 273, 1.2117, 7, 0, DAY_SECONDS);

  /** The cluster's most common expiry is 60 s. A shorter one lets keys expire within a row. */
  static final LoadMix CLUSTER_4 = new LoadMix("c4", 67, 2439, 1.1004, 7, 0, 10);

  static final LoadMix CLUSTER_14 = new LoadMix("c14", 96, 414, 1.2959, 13, 22, DAY_SECONDS);

  /** Spreads the sets and the deletes evenly over every hundred calls. */
  Operation operation(long call) {
    int writePercent = setPercent + deletePercent;
    long writesBefore = call * writePercent / 100;
    if ((call + 1) * writePercent / 100 == writesBefore) {
      return Operation.GET;
    }
    return writesBefore * deletePercent % writePercent < deletePercent
        ? Operation.DELETE
        : Operation.SET;
  }

  private static LoadMix ofStandardSizes(double zipfExponent, int setPercent) {
    return new LoadMix(
        ZipfWorkload.NAMESPACE,
        ZipfWorkload.KEY_BYTES,
        ZipfWorkload.VALUE_BYTES,
        zipfExponent,
        setPercent,
        0,
        0);
  }
}
