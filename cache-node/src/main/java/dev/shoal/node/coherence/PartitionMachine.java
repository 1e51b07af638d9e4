package dev.shoal.node.coherence;

import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.node.exchange.Machine;
import dev.shoal.node.exchange.Turn;
import dev.shoal.node.holder.Holder;
import dev.shoal.node.home.Home;
import dev.shoal.node.store.Moment;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * Coherence for the keys of one partition, as home and as holder. One thread drives it at a time.
 */
final class PartitionMachine implements Machine {
  private final Supplier<Moment> clock;
  private final Turn turn;
  private final Home home;
  private final Holder holder;

  PartitionMachine(Supplier<Moment> clock, Turn turn, Home home, Holder holder) {
    this.clock = clock;
    this.turn = turn;
    this.home = home;
    this.holder = holder;
  }

  /** Starts operations for clients. */
  void operate(Consumer<Holder> operations) {
    beginTurn();
    operations.accept(holder);
    endTurn();
  }

  @Override
  public void receive(Envelope envelope, List<KeyMessage> messages) {
    beginTurn();
    if (turn.roster().accepts(envelope)) {
      messages.forEach(message -> dispatch(envelope.getFrom(), message));
    }
    home.advance();
    holder.advance();
    endTurn();
  }

  @Override
  public void tick() {
    beginTurn();
    home.tick();
    holder.tick();
    endTurn();
  }

  @Override
  public boolean isEvacuated() {
    return holder.isEvacuated();
  }

  private void beginTurn() {
    if (turn.begin(clock)) {
      home.viewChanged();
    }
  }

  private void endTurn() {
    for (KeyMessage message = turn.nextToSelf(); message != null; message = turn.nextToSelf()) {
      dispatch(turn.roster().self(), message);
    }
  }

  private void dispatch(int from, KeyMessage message) {
    if (!home.receive(from, message)) {
      holder.receive(from, message);
    }
  }
}
