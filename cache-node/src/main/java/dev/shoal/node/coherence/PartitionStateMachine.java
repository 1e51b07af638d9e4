package dev.shoal.node.coherence;

import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.node.holder.CopyHolder;
import dev.shoal.node.home.SlotHome;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.node.messaging.MessageStateMachine;
import dev.shoal.node.store.ClockReading;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Supplier;

/**
 * The coherence protocol for the keys of one partition, in both of the node's roles: as their home
 * and as a holder of copies. Only one thread drives it at a time.
 */
final class PartitionStateMachine implements MessageStateMachine {
  private final Supplier<ClockReading> clock;
  private final EventContext context;
  private final SlotHome home;
  private final CopyHolder holder;

  PartitionStateMachine(
      Supplier<ClockReading> clock, EventContext context, SlotHome home, CopyHolder holder) {
    this.clock = clock;
    this.context = context;
    this.home = home;
    this.holder = holder;
  }

  /** Starts operations on behalf of clients, as one event. */
  void operate(Consumer<CopyHolder> operations) {
    beginEvent();
    operations.accept(holder);
    endEvent();
  }

  @Override
  public void receive(Envelope envelope, List<KeyMessage> messages) {
    beginEvent();
    if (context.view().accepts(envelope)) {
      messages.forEach(message -> dispatch(envelope.getFrom(), message));
    }
    home.advance();
    holder.advance();
    endEvent();
  }

  @Override
  public void tick() {
    beginEvent();
    home.tick();
    holder.tick();
    endEvent();
  }

  @Override
  public boolean isEvacuated() {
    return holder.isEvacuated();
  }

  private void beginEvent() {
    if (context.begin(clock)) {
      home.viewChanged();
      holder.viewChanged();
    }
  }

  private void endEvent() {
    for (KeyMessage message = context.nextToSelf();
        message != null;
        message = context.nextToSelf()) {
      dispatch(context.view().self(), message);
    }
  }

  private void dispatch(int from, KeyMessage message) {
    if (message.getRelayTo() != ViewQueries.NOBODY) {
      context.send(message.getRelayTo(), message.toBuilder().clearRelayTo().setRelayedFrom(from));
    } else if (message.getRelayedFrom() != ViewQueries.NOBODY) {
      holder.receive(message.getRelayedFrom(), message);
    } else if (!home.receive(from, message)) {
      holder.receive(from, message);
    }
  }
}
