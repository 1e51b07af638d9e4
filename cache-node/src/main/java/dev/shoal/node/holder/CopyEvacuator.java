package dev.shoal.node.holder;

import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.Offer;
import dev.shoal.node.membership.FreeSpaceTable;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.node.store.ObjectCopy;
import dev.shoal.node.store.StorePartition;
import dev.shoal.protocol.routing.ViewQueries;
import it.unimi.dsi.fastutil.longs.LongArrayList;
import it.unimi.dsi.fastutil.longs.LongList;
import it.unimi.dsi.fastutil.longs.LongOpenHashSet;
import it.unimi.dsi.fastutil.longs.LongSet;
import java.util.List;
import java.util.function.LongToIntFunction;

/**
 * Empties one partition of a draining node. Each copy is offered to an active member, called its
 * heir, which keeps it unless another active node already has one. An attached node offers only its
 * primary copies, as the members are small and any other copy has a second holder.
 */
final class CopyEvacuator {
  private static final PendingPeerCalls.Timeouts TIMEOUTS =
      PendingPeerCalls.Timeouts.ofMillis(3000, 1000);
  private static final int BATCH_COPIES = 128;
  private static final int MAX_OFFERS = 512;
  private static final int MAX_BYTES_OFFERED = 1 << 20;

  private final EventContext context;
  private final StorePartition partition;
  private final PendingPeerCalls calls;
  private final LocalCopyGuard copies;
  private final LongToIntFunction plannedHolder;
  private final FreeSpaceTable freeSpace;
  private final LongSet offered = new LongOpenHashSet();
  private long bytesOffered;
  private long toOffer = Long.MAX_VALUE;
  private int cursor;
  private volatile boolean done;

  CopyEvacuator(
      EventContext context,
      StorePartition partition,
      PendingPeerCalls calls,
      LocalCopyGuard copies,
      LongToIntFunction plannedHolder,
      FreeSpaceTable freeSpace) {
    this.freeSpace = freeSpace;
    this.context = context;
    this.partition = partition;
    this.calls = calls;
    this.copies = copies;
    this.plannedHolder = plannedHolder;
  }

  /**
   * Returns whether the copies that the partition held when the drain began have been handed over.
   * Any thread may call this.
   */
  boolean isDone() {
    return done;
  }

  void advance() {
    if (!context.view().isMember() || context.view().isActive()) {
      done = false;
      toOffer = Long.MAX_VALUE;
      return;
    }
    // Clients may go on writing to this node, so the partition may never become empty. The
    // evacuation therefore also ends after a fixed number of offers.
    toOffer = toOffer == Long.MAX_VALUE ? partition.items() + partition.items() / 8 : toOffer;
    if (partition.items() == 0 || toOffer < -MAX_OFFERS) {
      done = true;
    }
    if (offered.size() + BATCH_COPIES <= MAX_OFFERS && bytesOffered < MAX_BYTES_OFFERED) {
      LongList hashes = new LongArrayList();
      cursor = partition.scan(cursor, BATCH_COPIES, hashes::add);
      hashes.forEach(this::offer);
    }
  }

  private void offer(long hash) {
    if (offered.contains(hash) || bytesOffered >= MAX_BYTES_OFFERED) {
      return;
    }
    toOffer--;
    ObjectCopy copy = partition.inspect(hash, context.clockReading());
    boolean spare = context.view().isAttached() && !partition.isPrimary(hash);
    if (copy == null || spare || context.view().active().isEmpty()) {
      copies.release(hash, partition.versionOf(hash));
      return;
    }
    offered.add(hash);
    bytesOffered += copy.bytes();
    calls.start(hash, TIMEOUTS, new EvacuationOffer(hash, copy));
  }

  private int heirOf(long hash) {
    int planned = context.view().isAttached() ? ViewQueries.NOBODY : plannedHolder.applyAsInt(hash);
    List<Member> active = context.view().active();
    return planned != ViewQueries.NOBODY || active.isEmpty()
        ? planned
        : freeSpace.choose(active, hash).getId();
  }

  private final class EvacuationOffer implements PendingPeerCalls.Call {
    private final long hash;
    private final ObjectCopy copy;

    EvacuationOffer(long hash, ObjectCopy copy) {
      this.hash = hash;
      this.copy = copy;
    }

    @Override
    public void ask(KeyMessage.Builder message) {
      Offer.Builder offer =
          Offer.newBuilder()
              .setKey(copy.key())
              .setFound(LocalCopyGuard.found(copy))
              .setParting(true);
      context.send(heirOf(hash), message.setOffer(offer.setViewNumber(context.view().number())));
    }

    @Override
    public boolean answered(int from, KeyMessage answer) {
      end();
      copies.release(hash, copy.version());
      return true;
    }

    /**
     * Keeps the copy, which a later scan offers again. An heir that stays silent is removed from
     * the view, and another is then chosen.
     */
    @Override
    public void timedOut() {
      end();
    }

    private void end() {
      offered.remove(hash);
      bytesOffered -= copy.bytes();
    }
  }
}
