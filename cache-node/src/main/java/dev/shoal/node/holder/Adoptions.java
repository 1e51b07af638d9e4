package dev.shoal.node.holder;

import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.Offer;
import dev.shoal.fleet.v1.Register;
import dev.shoal.fleet.v1.Retry;
import dev.shoal.fleet.v1.Written;
import dev.shoal.node.exchange.Turn;
import dev.shoal.node.store.Copy;

/** Keeps copies of values that came from other holders, once the home has registered them. */
final class Adoptions {
  private static final Calls.Patience PATIENCE = Calls.Patience.ofMillis(1500, 500);
  private static final int MOST_BYTES_WAITING = 2 << 20;

  /** What an adoption takes on the heap beyond its key and value. */
  private static final int OVERHEAD_BYTES = 512;

  private final Turn turn;
  private final Calls calls;
  private final Copies copies;
  private long bytesWaiting;

  Adoptions(Turn turn, Calls calls, Copies copies) {
    this.turn = turn;
    this.calls = calls;
    this.copies = copies;
  }

  /** Keeps the copy if that is convenient. */
  void consider(long hash, Copy copy) {
    if (mayAdopt(hash)) {
      adopt(hash, copy, false, () -> {});
    }
  }

  void offered(int from, KeyMessage message) {
    Offer offer = message.getOffer();
    long hash = message.getHash();
    Copy copy =
        new Copy(offer.getKey(), offer.getFound().getValue(), offer.getFound().getVersion());
    KeyMessage.Builder answer = Turn.about(message);
    if (!offer.getParting()) {
      consider(hash, copy);
    } else if (mayAdopt(hash)) {
      adopt(
          hash, copy, true, () -> turn.send(from, answer.setWritten(Written.getDefaultInstance())));
    } else {
      turn.send(from, answer.setRetry(Retry.getDefaultInstance()));
    }
  }

  private boolean mayAdopt(long hash) {
    return turn.roster().isActive() && bytesWaiting < MOST_BYTES_WAITING && !copies.isClaimed(hash);
  }

  private void adopt(long hash, Copy copy, boolean asHeir, Runnable done) {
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
          if (answer != null && answer.getWritten().getVersion() == copy.version()) {
            copies.install(claim, copy, asHeir);
          } else {
            copies.abandon(claim);
          }
          done.run();
        });
  }
}
