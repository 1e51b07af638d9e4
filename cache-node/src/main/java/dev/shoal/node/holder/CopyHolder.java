package dev.shoal.node.holder;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.cache.v1.Value;
import dev.shoal.fleet.v1.Clear;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.Lookup;
import dev.shoal.fleet.v1.Member;
import dev.shoal.fleet.v1.Renew;
import dev.shoal.fleet.v1.Write;
import dev.shoal.fleet.v1.WriteKind;
import dev.shoal.fleet.v1.Written;
import dev.shoal.memory.SlotLeases;
import dev.shoal.node.eviction.FetchedCopyRole;
import dev.shoal.node.eviction.HitDensityPolicy;
import dev.shoal.node.membership.FreeSpaceTable;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.node.store.ObjectCopy;
import dev.shoal.node.store.StorePartition;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.AttachedNodes;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One partition in its role as a holder of copies and as the caller of homes. It runs clients'
 * remote reads and writes, and answers peeks, invalidations and offers. Each operation calls back
 * exactly once, within its timeout. A null answer to a write means that its outcome is unknown.
 */
public final class CopyHolder {
  /**
   * A write may have to wait for a dead holder's heartbeat lease to run out, or for a dead home's
   * slots to be taken over, so its timeout is longer than both.
   */
  private static final PendingPeerCalls.Timeouts WRITE_TIMEOUTS =
      PendingPeerCalls.Timeouts.ofMillis(6000, 1000);

  /**
   * A fill gives up sooner than a write. It only saves a later miss, and a client is waiting for
   * it.
   */
  private static final PendingPeerCalls.Timeouts FILL_TIMEOUTS =
      PendingPeerCalls.Timeouts.ofMillis(1500, 1000);

  private final EventContext context;
  private final StorePartition partition;
  private final SlotLeases leases;
  private final HitDensityPolicy evictionPolicy;
  private final PendingPeerCalls calls;
  private final LocalCopyGuard copies;
  private final CopyAdopter adopter;
  private final WrittenValueForwarder forwarder;
  private final CopyEvacuator evacuator;

  public CopyHolder(
      EventContext context,
      StorePartition partition,
      SlotLeases leases,
      HitDensityPolicy evictionPolicy,
      FreeSpaceTable freeSpace) {
    this.context = context;
    this.partition = partition;
    this.leases = leases;
    this.evictionPolicy = evictionPolicy;
    calls = new PendingPeerCalls(context);
    copies = new LocalCopyGuard(context, partition, leases);
    adopter = new CopyAdopter(context, partition, calls, copies, evictionPolicy);
    forwarder = new WrittenValueForwarder(context, calls, copies);
    evacuator = new CopyEvacuator(context, partition, calls, copies, this::likelyHolder, freeSpace);
  }

  /**
   * Reads a key from the rest of the fleet, after it was not found in the local store.
   *
   * @param role what a copy of the value would be to this node
   */
  public void read(
      long hash, ByteString key, boolean lease, FetchedCopyRole role, Consumer<GetResult> done) {
    if (!leases.isLive(WireHashes.slotOf(hash), context.now())) {
      // Without a heartbeat lease the home has probably been silent for seconds. Answer with a miss
      // rather than make the client wait for it.
      done.accept(RemoteRead.MISS);
      return;
    }
    long askedAt = context.now();
    Consumer<GetResult> keepAndAnswer =
        result -> {
          if (result.getOutcome() == Outcome.OUTCOME_REMOTE) {
            adopter.consider(
                hash, new ObjectCopy(key, result.getValue(), result.getVersion()), role);
            evictionPolicy.latencies().readRemotely(context.now() - askedAt);
          } else if (result.getLease() != 0) {
            evictionPolicy.latencies().missed(hash, askedAt);
          }
          done.accept(result);
        };
    Lookup.Builder lookup = Lookup.newBuilder().setKey(key).setLease(lease);
    calls.start(
        hash,
        RemoteRead.TIMEOUTS,
        new RemoteRead(context, lookup, likelyHolder(hash), keepAndAnswer));
  }

  /**
   * Writes a key through its home, and keeps the value on this node. A version of 0 in the answer
   * means that no value was kept.
   */
  public void write(long hash, KeyWrite change, Consumer<@Nullable Written> done) {
    Value value = change.value();
    if (value == null) {
      askHome(hash, change.toRequest(0).build(), done);
      return;
    }
    LocalCopyGuard.Claim claim = copies.claim(hash);
    Write.Builder request = change.toRequest(claim.generation);
    if (change.kind() == WriteKind.WRITE_KIND_SWAP
        && change.onlyExtends(partition.inspect(hash, context.clockReading()))) {
      request.getExtensionBuilder().setExpiresAt(value.getExpiresAt()).setFlags(value.getFlags());
    }
    askHome(
        hash,
        request.build(),
        written -> {
          if (written != null && written.getExtended()) {
            copies.withdraw(claim);
            done.accept(written);
            return;
          }
          if (written == null || written.getVersion() == 0) {
            copies.abandon(claim);
            done.accept(written);
            return;
          }
          ObjectCopy copy = new ObjectCopy(change.key(), value, written.getVersion());
          boolean kept = copies.install(claim, copy, true);
          int plannedHolder =
              evictionPolicy.belongsElsewhere(hash) ? likelyHolder(hash) : ViewQueries.NOBODY;
          forwarder.forward(hash, copy, written.getFormerHoldersList(), plannedHolder);
          done.accept(kept ? written : written.toBuilder().clearVersion().build());
        });
  }

  public void renew(long hash, long lease, Consumer<@Nullable Written> done) {
    Renew.Builder renew = Renew.newBuilder().setLease(lease);
    askHome(hash, WRITE_TIMEOUTS, KeyMessage.newBuilder().setRenew(renew), done);
  }

  /**
   * Asks a slot's home to delete the keys of one namespace, or of all. {@code firstHash} is the
   * lowest hash of that namespace within the slot, or of the slot.
   */
  public void clear(long firstHash, boolean everyNamespace, Consumer<@Nullable Written> done) {
    Clear.Builder clear = Clear.newBuilder().setEveryNamespace(everyNamespace);
    askHome(firstHash, WRITE_TIMEOUTS, KeyMessage.newBuilder().setClear(clear), done);
  }

  public void receive(int from, KeyMessage message) {
    switch (message.getBodyCase()) {
      case PEEK -> peek(from, message);
      case INVALIDATE -> copies.invalidate(from, message);
      case PROMOTE -> partition.setPrimary(message.getHash(), !message.getPromote().getRevoked());
      case OFFER -> adopter.offered(from, message);
      case FOUND, NOT_HELD, MISSED, WRITTEN, RETRY -> calls.answered(from, message);
      default -> {
        // The message is from another mode or a later release. Ignoring it is safe, because its
        // sender must cope with its loss.
      }
    }
  }

  /**
   * Runs the action once each copy that is now on its way into this partition has been registered
   * or given up. The last of them is installed just after that, so the action must queue its work.
   */
  public void afterPresentClaims(Runnable action) {
    copies.afterPresentClaims(action);
  }

  /** Sends again at once the requests whose key has a new home. */
  public void viewChanged() {
    calls.resendIfMoved();
  }

  /** Moves the evacuation on. The caller must call this after each batch of messages. */
  public void advance() {
    evacuator.advance();
  }

  public void tick() {
    calls.tick();
    copies.sweep();
    advance();
  }

  /**
   * Compacts memory or evicts one copy, as a step towards a free page. Returns false if there is
   * nothing left to evict.
   */
  public boolean reclaimMemory() {
    return copies.reclaimMemory();
  }

  /** Returns whether a drain has handed over this partition's copies. Any thread may call this. */
  public boolean isEvacuated() {
    return evacuator.isDone();
  }

  /**
   * Answers a peek. If this node is itself the caller, the value is delivered at once instead of
   * being queued. One event may answer many reads of a large value, and queueing them all could
   * exhaust the heap.
   */
  private void peek(int from, KeyMessage message) {
    int caller = message.getPeek().getCaller();
    if (caller == context.view().self()) {
      calls.answered(caller, copies.peek(message).build());
    } else if (message.getPeek().getViaHome()
        && context.view().isAttached()
        && AttachedNodes.isAttached(caller)) {
      context.send(from, copies.peek(message).setRelayTo(caller));
    } else {
      context.send(caller, copies.peek(message));
    }
  }

  /**
   * Returns an active member other than this node on which the plan places the object, or {@link
   * ViewQueries#NOBODY}.
   */
  private int likelyHolder(long hash) {
    for (String name : evictionPolicy.plannedHolders(hash)) {
      Member member = context.view().memberNamed(name);
      if (member != null
          && member.getId() != context.view().self()
          && ViewQueries.isActive(member)) {
        return member.getId();
      }
    }
    return ViewQueries.NOBODY;
  }

  private void askHome(long hash, Write write, Consumer<@Nullable Written> done) {
    boolean fill = write.getKind() == WriteKind.WRITE_KIND_FILL;
    long askedAt = context.now();
    askHome(
        hash,
        fill ? FILL_TIMEOUTS : WRITE_TIMEOUTS,
        KeyMessage.newBuilder().setWrite(write),
        written -> {
          if (fill) {
            evictionPolicy.latencies().filled(hash, context.now());
          } else if (written != null && write.getKind() != WriteKind.WRITE_KIND_END) {
            evictionPolicy
                .latencies()
                .wrote(written.getFormerHoldersCount(), context.now() - askedAt);
          }
          done.accept(written);
        });
  }

  private void askHome(
      long hash,
      PendingPeerCalls.Timeouts timeouts,
      KeyMessage.Builder question,
      Consumer<@Nullable Written> done) {
    calls.askHome(
        hash,
        timeouts,
        question,
        answer -> done.accept(answer == null ? null : answer.getWritten()));
  }
}
