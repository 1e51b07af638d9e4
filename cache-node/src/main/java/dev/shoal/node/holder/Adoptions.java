package dev.shoal.node.holder;

import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.Offer;
import dev.shoal.fleet.v1.Register;
import dev.shoal.fleet.v1.Retry;
import dev.shoal.fleet.v1.Written;
import dev.shoal.node.exchange.Turn;
import dev.shoal.node.placement.Placement;
import dev.shoal.node.store.Copy;
import java.util.function.LongConsumer;

/** Keeps copies of values that came from other holders, once the home has registered them. */
final class Adoptions {
  private static final Calls.Patience PATIENCE = Calls.Patience.ofMillis(1500, 500);
  private static final int MOST_BYTES_WAITING = 2 << 20;

  /** What an adoption takes on the heap beyond its key and value. */
  private static final int OVERHEAD_BYTES = 512;

  private final Turn turn;
  private final Calls calls;
  private final Copies copies;
  private final Placement placement;
  private long bytesWaiting;

  Adoptions(Turn turn, Calls calls, Copies copies, Placement placement) {
    this.placement = placement;
    this.turn = turn;
    this.calls = calls;
    this.copies = copies;
  }

  /** Keeps a copy that was read from another node, if that is wanted and convenient. */
  void consider(long hash, Copy copy) {
    if (placement.admitsSpare(hash) && mayAdopt(hash)) {
      adopt(hash, copy, false, _ -> {});
    }
  }

  void offered(int from, KeyMessage message) {
    Offer offer = message.getOffer();
    long hash = message.getHash();
    Copy copy =
        new Copy(offer.getKey(), offer.getFound().getValue(), offer.getFound().getVersion());
    KeyMessage.Builder answer = Turn.about(message);
    LongConsumer confirm =
        version -> turn.send(from, answer.setWritten(Written.newBuilder().setVersion(version)));
    if (!offer.getParting() && !offer.getHandedOver()) {
      if (placement.admitsUpdate(hash) && mayAdopt(hash)) {
        adopt(hash, copy, false, _ -> {});
      }
    } else if (mayAdopt(hash)) {
      adopt(hash, copy, offer.getParting(), confirm);
    } else {
      turn.send(from, answer.setRetry(Retry.getDefaultInstance()));
    }
  }

  private boolean mayAdopt(long hash) {
    return turn.roster().isActive() && bytesWaiting < MOST_BYTES_WAITING && !copies.isClaimed(hash);
  }

  /** {@code done} gets the version that was installed, or 0. */
  private void adopt(long hash, Copy copy, boolean asHeir, LongConsumer done) {
    Copies.Claim claim = copies.claim(hash);
    Register.Builder register =
        Register.newBuilder()
            .setVersion(copy.version())
            .setGeneration(claim.generation)
            .setAsHeir(asHeir);
    bytesWaiting += copy.bytes() + OVERHEAD_BYTES;
    calls.askHome(
        hash,
        PATIENCE,
        KeyMessage.newBuilder().setRegister(register).build(),
        answer -> {
          bytesWaiting -= copy.bytes() + OVERHEAD_BYTES;
          boolean installed = false;
          if (answer != null && answer.getWritten().getVersion() == copy.version()) {
            installed = copies.install(claim, copy, asHeir);
          } else {
            copies.abandon(claim);
          }
          done.accept(installed ? copy.version() : 0);
        });
  }
}
