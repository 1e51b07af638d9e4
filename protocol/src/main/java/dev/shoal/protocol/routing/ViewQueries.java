package dev.shoal.protocol.routing;

import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.MemberState;
import dev.shoal.fleet.v1.SlotRange;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.hashing.WireHashes;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Queries on a view that nodes and fleet control must answer in the same way. */
public final class ViewQueries {
  /** The member id that means no member. */
  public static final int NOBODY = 0;

  private ViewQueries() {}

  public static boolean isActive(Member member) {
    return member.getState() == MemberState.MEMBER_STATE_ACTIVE;
  }

  public static List<Member> active(View view) {
    return view.getMembersList().stream().filter(ViewQueries::isActive).toList();
  }

  /** The members that count towards a majority. */
  public static List<Member> voters(View view) {
    return view.getMembersList().stream()
        .filter(member -> member.getState() != MemberState.MEMBER_STATE_DRAINED)
        .toList();
  }

  public static int majority(View view) {
    return voters(view).size() / 2 + 1;
  }

  /**
   * Returns an array that has, for each slot, the range that contains it. A slot without a home has
   * the default range.
   */
  public static SlotRange[] bySlot(View view) {
    SlotRange[] ranges = new SlotRange[WireHashes.SLOTS];
    Arrays.fill(ranges, SlotRange.getDefaultInstance());
    for (SlotRange range : view.getSlotsList()) {
      Arrays.fill(ranges, range.getFirst(), range.getLast() + 1, range);
    }
    return ranges;
  }

  /** Returns whether some process is a member of both views. */
  public static boolean shareAMember(View one, View other) {
    Set<Long> known =
        one.getMembersList().stream().map(Member::getIncarnation).collect(Collectors.toSet());
    return other.getMembersList().stream().map(Member::getIncarnation).anyMatch(known::contains);
  }
}
