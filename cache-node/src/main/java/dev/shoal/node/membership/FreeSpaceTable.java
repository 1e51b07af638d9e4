package dev.shoal.node.membership;

import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.Usage;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * How much room this node and the members have left, as their grants report it. The control loop
 * writes it, and any thread may read it.
 */
public final class FreeSpaceTable {
  private final Map<Integer, Long> freeBytesByMember = new ConcurrentHashMap<>();
  private long ownFreeBytes;

  /**
   * Records this node's own usage. A store is as full as the tighter of its two limits makes it.
   */
  public void setOwnUsage(Usage usage) {
    double fullness =
        Math.max(
            (double) usage.getItems() / (double) usage.getCapacityItems(),
            (double) usage.getBytes() / (double) usage.getCapacityBytes());
    ownFreeBytes = (long) (Math.max(0, 1 - fullness) * (double) usage.getCapacityBytes());
  }

  /**
   * Chooses one of the members by a key's hash, each in proportion to its room. If none has room,
   * all are equally likely.
   */
  public Member choose(List<Member> members, long hash) {
    long[] free =
        members.stream().mapToLong(it -> freeBytesByMember.getOrDefault(it.getId(), 0L)).toArray();
    long total = Arrays.stream(free).sum();
    if (total <= 0) {
      return members.get(Math.floorMod(hash, members.size()));
    }
    int chosen = 0;
    for (long point = Math.floorMod(hash, total); point >= free[chosen]; chosen++) {
      point -= free[chosen];
    }
    return members.get(chosen);
  }

  long ownFreeBytes() {
    return ownFreeBytes;
  }

  void record(int member, long freeBytes) {
    freeBytesByMember.put(member, freeBytes);
  }

  void forgetDeparted(IndexedView view) {
    freeBytesByMember.keySet().removeIf(id -> view.member(id) == null);
  }
}
