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
import dev.shoal.node.eviction.HitDensityPolicy;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.node.store.ObjectCopy;
import dev.shoal.node.store.StorePartition;
import dev.shoal.protocol.hashing.WireHashes;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One partition's dealings with homes and other holders. Each operation calls back once, within its
 * deadline; a null answer to a write means that its outcome is unknown.
 */
public final class CopyHolder {
  /** Long enough for a dead holder's lease to run out. */
  private static final PendingPeerCalls.Patience WRITE_PATIENCE =
      PendingPeerCalls.Patience.ofMillis(5000, 1000);

  /** A fill only saves a later miss, and its caller has a client waiting. */
  private static final PendingPeerCalls.Patience FILL_PATIENCE =
      PendingPeerCalls.Patience.ofMillis(1500, 1000);

  private final EventContext turn;
  private final StorePartition partition;
  private final SlotLeases leases;
  private final HitDensityPolicy placement;
  private final PendingPeerCalls calls;
  private final LocalCopyGuard copies;
  private final CopyAdopter adoptions;
  private final WrittenValueForwarder writeThrough;
  private final CopyEvacuator evacuation;

  public CopyHolder(
      EventContext turn, StorePartition partition, SlotLeases leases, HitDensityPolicy placement) {
    this.turn = turn;
    this.partition = partition;
    this.leases = leases;
    this.placement = placement;
    calls = new PendingPeerCalls(turn);
    copies = new LocalCopyGuard(turn, partition, leases);
    adoptions = new CopyAdopter(turn, calls, copies, placement);
    writeThrough = new WrittenValueForwarder(turn, calls, copies);
    evacuation = new CopyEvacuator(turn, partition, calls, copies, this::likelyHolder);
  }

  /** Reads a key that the local store did not have. */
  public void read(long hash, ByteString key, boolean lease, Consumer<GetResult> done) {
    if (!leases.isLive(WireHashes.slotOf(hash), turn.now())) {
      // The home has been silent for seconds: do not make the client wait for it.
      done.accept(RemoteRead.MISS);
      return;
    }
    long askedAt = turn.now();
    Consumer<GetResult> keepAndAnswer =
        result -> {
          if (result.getOutcome() == Outcome.OUTCOME_REMOTE) {
            adoptions.consider(hash, new ObjectCopy(key, result.getValue(), result.getVersion()));
            placement.stopwatch().readRemotely(turn.now() - askedAt);
          } else if (result.getLease() != 0) {
            placement.stopwatch().missed(hash, askedAt);
          }
          done.accept(result);
        };
    Lookup.Builder lookup = Lookup.newBuilder().setKey(key).setLease(lease);
    calls.start(
        hash, RemoteRead.PATIENCE, new RemoteRead(turn, lookup, likelyHolder(hash), keepAndAnswer));
  }

  /** In the answer, a version of 0 says that no value was kept. */
  public void write(long hash, KeyWrite change, Consumer<@Nullable Written> done) {
    Value value = change.value();
    if (value == null) {
      askHome(hash, change.write(), done);
      return;
    }
    LocalCopyGuard.Claim claim = copies.claim(hash);
    askHome(
        hash,
        change.write().toBuilder().setGeneration(claim.generation).build(),
        written -> {
          if (written == null || written.getVersion() == 0) {
            copies.abandon(claim);
            done.accept(written);
            return;
          }
          ObjectCopy copy = new ObjectCopy(change.key(), value, written.getVersion());
          boolean kept = copies.install(claim, copy, true);
          int rightful = placement.belongsElsewhere(hash) ? likelyHolder(hash) : ViewQueries.NOBODY;
          writeThrough.passOn(hash, copy, written.getFormerHoldersList(), rightful);
          done.accept(kept ? written : written.toBuilder().clearVersion().build());
        });
  }

  public void renew(long hash, long lease, Consumer<@Nullable Written> done) {
    Renew.Builder renew = Renew.newBuilder().setLease(lease);
    askHome(hash, WRITE_PATIENCE, KeyMessage.newBuilder().setRenew(renew), done);
  }

  /** {@code firstHash} is that of a slot, or of a namespace within it. */
  public void clear(long firstHash, boolean everyNamespace, Consumer<@Nullable Written> done) {
    Clear.Builder clear = Clear.newBuilder().setEveryNamespace(everyNamespace);
    askHome(firstHash, WRITE_PATIENCE, KeyMessage.newBuilder().setClear(clear), done);
  }

  public void receive(int from, KeyMessage message) {
    switch (message.getBodyCase()) {
      case PEEK -> peek(message);
      case INVALIDATE -> copies.invalidate(from, message);
      case PROMOTE -> partition.makePrimary(message.getHash());
      case OFFER -> adoptions.offered(from, message);
      case FOUND, NOT_HELD, MISSED, WRITTEN, RETRY -> calls.answered(from, message);
      default -> {
        // From another mode or a later release, whose sender copes with its loss.
      }
    }
  }

  /** To be called after each batch of messages. */
  public void advance() {
    evacuation.advance();
  }

  public void tick() {
    calls.tick();
    copies.sweep();
    advance();
  }

  /** Takes one step towards a free page. Returns false if there is nothing left to evict. */
  public boolean giveWay() {
    return copies.giveWay();
  }

  /** For any thread. */
  public boolean isEvacuated() {
    return evacuation.isDone();
  }

  /**
   * Values for this node's own calls are not queued, as one turn may answer many for a large one.
   */
  private void peek(KeyMessage message) {
    int caller = message.getPeek().getCaller();
    if (caller == turn.roster().self()) {
      calls.answered(caller, copies.peek(message).build());
    } else {
      turn.send(caller, copies.peek(message));
    }
  }

  /** An active member other than this node that the plan places the object on. */
  private int likelyHolder(long hash) {
    for (String name : placement.plannedHolders(hash)) {
      Member member = turn.roster().memberNamed(name);
      if (member != null
          && member.getId() != turn.roster().self()
          && ViewQueries.isActive(member)) {
        return member.getId();
      }
    }
    return ViewQueries.NOBODY;
  }

  private void askHome(long hash, Write write, Consumer<@Nullable Written> done) {
    boolean fill = write.getKind() == WriteKind.WRITE_KIND_FILL;
    long askedAt = turn.now();
    askHome(
        hash,
        fill ? FILL_PATIENCE : WRITE_PATIENCE,
        KeyMessage.newBuilder().setWrite(write),
        written -> {
          if (fill) {
            placement.stopwatch().filled(hash, turn.now());
          } else if (written != null && write.getKind() != WriteKind.WRITE_KIND_END) {
            placement.stopwatch().wrote(written.getFormerHoldersCount(), turn.now() - askedAt);
          }
          done.accept(written);
        });
  }

  private void askHome(
      long hash,
      PendingPeerCalls.Patience patience,
      KeyMessage.Builder question,
      Consumer<@Nullable Written> done) {
    calls.askHome(
        hash,
        patience,
        question.build(),
        answer -> done.accept(answer == null ? null : answer.getWritten()));
  }
}
