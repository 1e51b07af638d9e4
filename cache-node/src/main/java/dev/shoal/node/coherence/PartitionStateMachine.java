package dev.shoal.node.coherence;

import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.node.holder.CopyHolder;
import dev.shoal.node.home.SlotHome;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.node.messaging.MessageStateMachine;
import dev.shoal.node.store.ClockReading;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * The coherence protocol for the keys of one partition, in both of the node's roles: as their home
 * and as a holder of copies. Only one thread drives it at a time.
 */
final class PartitionStateMachine implements MessageStateMachine {
  private final Supplier<ClockReading> clock;
  private final EventContext turn;
  private final SlotHome home;
  private final CopyHolder holder;

  PartitionStateMachine(
      Supplier<ClockReading> clock, EventContext turn, SlotHome home, CopyHolder holder) {
    this.clock = clock;
    this.turn = turn;
    this.home = home;
    this.holder = holder;
  }

  /** Starts operations on behalf of clients, as one event. */
  void operate(Consumer<CopyHolder> operations) {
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
