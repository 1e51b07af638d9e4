package dev.shoal.node.holder;

import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.Offer;
import dev.shoal.fleet.v1.Register;
import dev.shoal.fleet.v1.Retry;
import dev.shoal.fleet.v1.Written;
import dev.shoal.node.eviction.FetchedCopyRole;
import dev.shoal.node.eviction.HitDensityPolicy;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.node.store.ObjectCopy;
import dev.shoal.node.store.StorePartition;
import java.util.function.LongConsumer;

/**
 * Installs copies of values that came from other holders. It first asks the key's home to register
 * this node, and installs the copy only if the version is still current.
 */
final class CopyAdopter {
  private static final PendingPeerCalls.Timeouts TIMEOUTS =
      PendingPeerCalls.Timeouts.ofMillis(1500, 500);
  private static final int MAX_BYTES_WAITING = 2 << 20;

  /** The heap that a pending adoption takes in addition to its key and value. */
  private static final int OVERHEAD_BYTES = 512;

  /**
   * Reported instead of a version when the copy could not be installed this time, and may be
   * offered again.
   */
  private static final long FAILED = -1;

  private final EventContext context;
  private final StorePartition partition;
  private final PendingPeerCalls calls;
  private final LocalCopyGuard copies;
  private final HitDensityPolicy evictionPolicy;
  private long bytesWaiting;

  CopyAdopter(
      EventContext context,
      StorePartition partition,
      PendingPeerCalls calls,
      LocalCopyGuard copies,
      HitDensityPolicy evictionPolicy) {
    this.evictionPolicy = evictionPolicy;
    this.context = context;
    this.partition = partition;
    this.calls = calls;
    this.copies = copies;
  }

  /**
   * Adopts a copy that was just read from another node, if the eviction policy wants it and there
   * is room to hold it while the home answers.
   */
  void consider(long hash, ObjectCopy copy, FetchedCopyRole role) {
    if (evictionPolicy.admitsSpare(hash) && mayAdopt(hash)) {
      adopt(
          hash,
          copy,
          Register.newBuilder().setAsPrimary(role == FetchedCopyRole.RESIDENT),
          version -> {
            if (role == FetchedCopyRole.TRANSIENT && version == copy.version()) {
              partition.changeHeat(hash, heat -> evictionPolicy.heatAsTransient(hash, heat));
            }
          });
    }
  }

  void offered(int from, KeyMessage message) {
    Offer offer = message.getOffer();
    long hash = message.getHash();
    ObjectCopy copy =
        new ObjectCopy(offer.getKey(), offer.getFound().getValue(), offer.getFound().getVersion());
    KeyMessage.Builder answer = EventContext.about(message);
    LongConsumer confirm =
        version ->
            context.send(
                from,
                version == FAILED
                    ? answer.setRetry(Retry.getDefaultInstance())
                    : answer.setWritten(Written.newBuilder().setVersion(version)));
    if (!offer.getParting() && !offer.getHandedOver()) {
      if (evictionPolicy.admitsUpdate(hash) && mayAdopt(hash)) {
        adopt(hash, copy, Register.newBuilder(), _ -> {});
      }
    } else if (mayAdopt(hash)) {
      Register.Builder register = Register.newBuilder().setAsHeir(offer.getParting());
      adopt(hash, copy, register.setViewNumber(offer.getViewNumber()), confirm);
    } else {
      confirm.accept(FAILED);
    }
  }

  private boolean mayAdopt(long hash) {
    return context.view().isActive() && bytesWaiting < MAX_BYTES_WAITING && !copies.isClaimed(hash);
  }

  /**
   * Registers and installs a copy. {@code done} receives the version that was installed, 0 if the
   * home refused, or {@link #FAILED}.
   */
  private void adopt(long hash, ObjectCopy copy, Register.Builder register, LongConsumer done) {
    LocalCopyGuard.Claim claim = copies.claim(hash);
    register.setVersion(copy.version()).setGeneration(claim.generation);
    bytesWaiting += copy.bytes() + OVERHEAD_BYTES;
    calls.askHome(
        hash,
        TIMEOUTS,
        KeyMessage.newBuilder().setRegister(register),
        answer -> {
          bytesWaiting -= copy.bytes() + OVERHEAD_BYTES;
          if (answer == null) {
            copies.withdraw(claim);
            done.accept(FAILED);
          } else if (answer.getWritten().getVersion() == copy.version()) {
            done.accept(
                copies.install(claim, copy, register.getAsHeir() || register.getAsPrimary())
                    ? copy.version()
                    : FAILED);
          } else {
            copies.abandon(claim);
            done.accept(0);
          }
        });
  }
}
