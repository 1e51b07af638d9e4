package dev.shoal.bench.auction.members;

/**
 * The room that one member brings to the cache, in objects.
 *
 * @param localPercent the share of it that a rival keeps inside the application, as a near cache or
 *     a client-side cache
 */
public record CacheRoom(int objects, int localPercent) {
  public int local() {
    return objects * localPercent / 100;
  }

  /** The rest of the room, which holds entries for all members. */
  public int shared() {
    return objects - local();
  }
}
