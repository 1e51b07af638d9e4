package dev.shoal.node.membership;

import dev.shoal.fleet.v1.AttachedPool;
import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.MemberState;
import dev.shoal.fleet.v1.SlotRange;
import dev.shoal.fleet.v1.View;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.AttachedNodes;
import dev.shoal.protocol.routing.ViewQueries;
import it.unimi.dsi.fastutil.ints.Int2ObjectMap;
import it.unimi.dsi.fastutil.ints.Int2ObjectOpenHashMap;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A view with indexes by slot, id and name, as seen by one node. It is immutable. An attached node
 * that the view lists counts as a member here, except in {@link #active}.
 */
public final class IndexedView {
  private final View message;
  private final Member self;
  private final SlotRange[] slots;
  private final List<Member> active;
  private final Int2ObjectMap<Member> byId = new Int2ObjectOpenHashMap<>();
  private final Map<String, Member> byNameInPlans = new HashMap<>();
  private final Int2ObjectMap<AttachedPool> poolsByNode = new Int2ObjectOpenHashMap<>();

  IndexedView(View message, long incarnation) {
    this.message = message;
    slots = ViewQueries.bySlot(message);
    active = ViewQueries.active(message);
    for (Member member : message.getMembersList()) {
      byId.put(member.getId(), member);
      byNameInPlans.put(member.getName(), member);
    }
    for (AttachedPool pool : message.getPoolsList()) {
      for (Member node : pool.getNodesList()) {
        byId.put(node.getId(), node);
        poolsByNode.put(node.getId(), pool);
      }
    }
    self =
        Stream.concat(message.getMembersList().stream(), AttachedNodes.all(message).stream())
            .filter(member -> member.getIncarnation() == incarnation)
            .findAny()
            .orElse(Member.getDefaultInstance());
    poolOf(self.getId()).getNodesList().stream()
        .filter(ViewQueries::isActive)
        .forEach(peer -> byNameInPlans.put(AttachedNodes.nameInPlans(peer), peer));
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

  /** Returns this node's incarnation, or 0 if it is not a member. */
  public long incarnation() {
    return self.getIncarnation();
  }

  public boolean isMember() {
    return self() != ViewQueries.NOBODY;
  }

  public boolean isAttached() {
    return AttachedNodes.isAttached(self());
  }

  /** Returns the name by which plans know this node, or an empty string if it is not a member. */
  public String nameInPlans() {
    return AttachedNodes.nameInPlans(self);
  }

  /** Returns the pool of an attached node, or an empty one for any other id. */
  public AttachedPool poolOf(int id) {
    return poolsByNode.getOrDefault(id, AttachedPool.getDefaultInstance());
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

  /** Returns the member that a plan means by a name. A seat is one of this node's own pool. */
  public @Nullable Member memberNamed(String name) {
    return byNameInPlans.get(name);
  }

  public Envelope.Builder envelopeTo(Member member) {
    return Envelope.newBuilder()
        .setFrom(self())
        .setTo(member.getId())
        .setToIncarnation(member.getIncarnation());
  }

  /**
   * Returns whether the envelope comes from a member and is addressed to this process under its
   * current member id. An attached node may hear from a new one of its pool before it knows of it.
   */
  public boolean accepts(Envelope envelope) {
    return isMember()
        && envelope.getTo() == self()
        && envelope.getToIncarnation() == self.getIncarnation()
        && (byId.containsKey(envelope.getFrom())
            || (isAttached() && AttachedNodes.isAttached(envelope.getFrom())));
  }
}
