package dev.shoal.node.holder;

import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.Offer;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.node.store.ObjectCopy;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Takes a written value to where it is read. Those that held the old value are offered the new one.
 * A writer that was not among them hands its copy over, or each later write would have to reach it.
 */
record WrittenValueForwarder(EventContext turn, PendingPeerCalls calls, LocalCopyGuard copies) {
  /** An offer is made once: if it is lost, the writer keeps its copy. */
  private static final PendingPeerCalls.Patience PATIENCE =
      PendingPeerCalls.Patience.ofMillis(500, 1000);

  /**
   * @param rightful the member on which a strict plan wants the copy instead, or nobody
   */
  void passOn(long hash, ObjectCopy copy, List<Integer> formerHolders, int rightful) {
    int self = turn.roster().self();
    int heir = rightful;
    if (heir == ViewQueries.NOBODY && !formerHolders.isEmpty() && !formerHolders.contains(self)) {
      heir = formerHolders.getFirst();
    }
    if (heir != ViewQueries.NOBODY) {
      calls.start(hash, PATIENCE, new Handover(hash, heir, offerOf(copy).setHandedOver(true)));
    }
    for (int holder : formerHolders) {
      if (holder != self && holder != heir) {
        turn.send(holder, EventContext.about(hash, 0).setOffer(offerOf(copy)));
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
        turn.send(heir, message.setOffer(unsent));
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
