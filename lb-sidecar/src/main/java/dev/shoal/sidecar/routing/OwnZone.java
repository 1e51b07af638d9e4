package dev.shoal.sidecar.routing;

import dev.shoal.fleet.v1.Member;
import java.util.BitSet;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The members in a sidecar's own zone, as positions in its list of members, and which of them
 * stands in for each of the others.
 */
public final class OwnZone {
  /** No member is preferred for its zone. */
  public static final OwnZone NONE = new OwnZone(new int[0]);

  private final int[] members;
  private final BitSet contained = new BitSet();

  private OwnZone(int[] members) {
    this.members = members;
    IntStream.of(members).forEach(contained::set);
  }

  /** Returns {@link #NONE} if the zone is unknown, or has none of the members, or all of them. */
  public static OwnZone of(List<Member> members, String zone) {
    int[] near =
        IntStream.range(0, members.size())
            .filter(member -> members.get(member).getZone().equals(zone))
            .toArray();
    return zone.isEmpty() || near.length == 0 || near.length == members.size()
        ? NONE
        : new OwnZone(near);
  }

  public boolean isPreferred() {
    return members.length > 0;
  }

  public boolean contains(int member) {
    return contained.get(member);
  }

  /** Returns the member itself if it is in the zone, and otherwise always the same one that is. */
  int standInFor(int member) {
    return member == RequestRouter.NOBODY || contains(member)
        ? member
        : members[member % members.length];
  }

  /**
   * Deals out a plan's members of other zones among those of this one. Each is taken over whole, so
   * request types that the plan puts together stay together. The deal goes by position in the plan,
   * so that it does not change when a member of another zone comes or goes.
   *
   * @param planned for each position in the plan its member, or {@link RequestRouter#NOBODY}
   */
  int[] standInsFor(int[] planned) {
    int[] standIns = new int[planned.length];
    int dealt = 0;
    for (int position = 0; position < planned.length; position++) {
      boolean isNear = planned[position] != RequestRouter.NOBODY && contains(planned[position]);
      standIns[position] = isNear ? planned[position] : members[dealt++ % members.length];
    }
    return standIns;
  }
}
