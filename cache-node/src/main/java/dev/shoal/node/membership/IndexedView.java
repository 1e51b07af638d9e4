package dev.shoal.node.membership;

import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.MemberState;
import dev.shoal.fleet.v1.SlotRange;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.ViewQueries;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** A view with indexes by slot, member id and name, as seen by one node. It is immutable. */
public final class IndexedView {
  private final View message;
  private final Member self;
  private final SlotRange[] slots;
  private final List<Member> active;
  private final Int2ObjectMap<Member> byId = new Int2ObjectOpenHashMap<>();
  private final Map<String, Member> byName = new HashMap<>();

  IndexedView(View message, long incarnation) {
    this.message = message;
    slots = ViewQueries.bySlot(message);
    active = ViewQueries.active(message);
    for (Member member : message.getMembersList()) {
      byId.put(member.getId(), member);
      byName.put(member.getName(), member);
    }
    self =
        message.getMembersList().stream()
            .filter(member -> member.getIncarnation() == incarnation)
            .findAny()
            .orElse(Member.getDefaultInstance());
  }

  public View message() {
    return message;
  }

  public int number() {
    return message.getNumber();
  }

  /** Returns this node's member id, or {@link ViewQueries#NOBODY} if it is not a member. */
  public int self() {
    return self.getId();
  }

  public boolean isMember() {
    return self() != ViewQueries.NOBODY;
  }

  public boolean isActive() {
    return isActive(self());
  }

  public boolean isActive(int id) {
    Member member = member(id);
    return member != null && ViewQueries.isActive(member);
  }

  public boolean isDrained() {
    return self.getState() == MemberState.MEMBER_STATE_DRAINED;
  }

  public SlotRange range(int slot) {
    return slots[slot];
  }

  public int homeOf(long keyHash) {
    return range(WireHashes.slotOf(keyHash)).getHome();
  }

  public List<Member> active() {
    return active;
  }

  public @Nullable Member member(int id) {
    return byId.get(id);
  }

  public @Nullable Member memberNamed(String name) {
    return byName.get(name);
  }

  public Envelope.Builder envelopeTo(Member member) {
    return Envelope.newBuilder()
        .setFrom(self())
        .setTo(member.getId())
        .setToIncarnation(member.getIncarnation());
  }

  /**
   * Returns whether the envelope comes from a member and is addressed to this process under its
   * current member id.
   */
  public boolean accepts(Envelope envelope) {
    return isMember()
        && envelope.getTo() == self()
        && envelope.getToIncarnation() == self.getIncarnation()
        && byId.containsKey(envelope.getFrom());
  }
}
