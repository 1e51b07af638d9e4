package dev.shoal.node.holder;

import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.Offer;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.node.store.ObjectCopy;
import dev.shoal.protocol.limits.CacheApiLimits;
import dev.shoal.protocol.routing.AttachedNodes;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Forwards a newly written value to the nodes that read it. Every node that held the old value is
 * offered the new one. If the writer was not one of them, it also gives up its own copy once one of
 * them has the value, because every later write would otherwise have to invalidate that unused
 * copy.
 */
record WrittenValueForwarder(EventContext context, PendingPeerCalls calls, LocalCopyGuard copies) {
  /**
   * The resend interval is longer than the timeout, so a handover is offered only once. If the
   * offer is lost, the writer keeps its copy.
   */
  private static final PendingPeerCalls.Timeouts TIMEOUTS =
      PendingPeerCalls.Timeouts.ofMillis(500, 1000);

  /**
   * Offers the value to its former holders.
   *
   * @param plannedHolder the member on which a strict plan wants the copy instead of on this node,
   *     or {@link ViewQueries#NOBODY}
   */
  void forward(long hash, ObjectCopy copy, List<Integer> formerHolders, int plannedHolder) {
    int self = context.view().self();
    int heir = plannedHolder;
    if (heir == ViewQueries.NOBODY && !formerHolders.isEmpty() && !formerHolders.contains(self)) {
      heir = formerHolders.getFirst();
    }
    if (heir != ViewQueries.NOBODY) {
      calls.start(hash, TIMEOUTS, new Handover(hash, heir, offerOf(copy).setHandedOver(true)));
    }
    int attachedOffers = 0;
    for (int holder : formerHolders) {
      // Hundreds of attached nodes may have held the value. Those in other pools, and those past
      // the size of one pool, fetch it when they next read it.
      if (holder != self
          && holder != heir
          && context.view().member(holder) != null
          && (!AttachedNodes.isAttached(holder) || attachedOffers++ < CacheApiLimits.POOL_NODES)) {
        context.send(holder, EventContext.about(hash, 0).setOffer(offerOf(copy)));
      }
    }
  }

  private static Offer.Builder offerOf(ObjectCopy copy) {
    return Offer.newBuilder().setKey(copy.key()).setFound(LocalCopyGuard.found(copy));
  }

  private final class Handover implements PendingPeerCalls.Call {
    private final long hash;
    private final int heir;
    private final long version;
    private Offer.@Nullable Builder unsent;

    Handover(long hash, int heir, Offer.Builder offer) {
      this.hash = hash;
      this.heir = heir;
      version = offer.getFound().getVersion();
      unsent = offer;
    }

    @Override
    public void ask(KeyMessage.Builder message) {
      if (unsent != null) {
        context.send(heir, message.setOffer(unsent));
        unsent = null;
      }
    }

    @Override
    public boolean answered(int from, KeyMessage answer) {
      if (answer.getWritten().getVersion() == version) {
        copies.release(hash, version);
      }
      return true;
    }

    @Override
    public void timedOut() {}
  }
}
