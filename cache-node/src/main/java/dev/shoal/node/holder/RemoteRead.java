package dev.shoal.node.holder;

import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.Outcome;
import dev.shoal.fleet.v1.Found;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.Lookup;
import dev.shoal.fleet.v1.Peek;
import dev.shoal.node.messaging.EventContext;
import dev.shoal.protocol.routing.ViewQueries;
import java.util.function.Consumer;

/**
 * A read that the local store could not answer. It first asks the node on which the plan places the
 * object, if there is one. It then asks the key's home, which forwards the read to a registered
 * holder. Every failure ends as a miss.
 */
final class RemoteRead implements PendingPeerCalls.Call {
  /**
   * The timeout is well under one second, after which the Java client would conclude that its own
   * node is down.
   */
  static final PendingPeerCalls.Timeouts TIMEOUTS = PendingPeerCalls.Timeouts.ofMillis(600, 200);

  static final GetResult MISS = GetResult.newBuilder().setOutcome(Outcome.OUTCOME_MISS).build();

  private static final int MAX_HOPS = 8;

  private final EventContext context;
  private final Lookup.Builder lookup;
  private final Consumer<GetResult> done;
  private int likelyHolder;
  private int hops;
  private boolean awaitsLookup;

  RemoteRead(
      EventContext context, Lookup.Builder lookup, int likelyHolder, Consumer<GetResult> done) {
    this.context = context;
    this.lookup = lookup;
    this.likelyHolder = likelyHolder;
    this.done = done;
  }

  @Override
  public void ask(KeyMessage.Builder message) {
    if (likelyHolder == ViewQueries.NOBODY) {
      int home = context.view().homeOf(message.getHash());
      lookup.setViaHome(lookup.getViaHome() || awaitsLookup);
      awaitsLookup = true;
      context.send(home, message.setLookup(lookup));
    } else {
      Peek.Builder peek =
          Peek.newBuilder().setKey(lookup.getKey()).setCaller(context.view().self());
      context.send(likelyHolder, message.setPeek(peek));
      likelyHolder = ViewQueries.NOBODY;
    }
  }

  @Override
  public boolean answered(int from, KeyMessage answer) {
    awaitsLookup = false;
    if (answer.hasNotHeld() && ++hops < MAX_HOPS) {
      noteTried(from, answer.getNotHeld().getVersion());
      return false;
    }
    done.accept(resultOf(answer));
    return true;
  }

  @Override
  public void timedOut() {
    done.accept(MISS);
  }

  private void noteTried(int holder, long version) {
    if (version > lookup.getTriedVersion()) {
      lookup.setTriedVersion(version).clearTried();
    }
    if (version != 0 && version == lookup.getTriedVersion()) {
      lookup.addTried(holder);
    }
  }

  private static GetResult resultOf(KeyMessage answer) {
    GetResult.Builder result = GetResult.newBuilder();
    if (answer.hasFound()) {
      Found found = answer.getFound();
      result.setOutcome(Outcome.OUTCOME_REMOTE).setValue(found.getValue());
      return result.setVersion(found.getVersion()).build();
    }
    boolean filling = answer.getMissed().getFilling();
    result.setOutcome(filling ? Outcome.OUTCOME_FILLING : Outcome.OUTCOME_MISS);
    return result
        .setLease(answer.getMissed().getLease())
        .setUnchangedNanos(answer.getMissed().getUnchangedNanos())
        .setUndoubtedNanos(answer.getMissed().getUndoubtedNanos())
        .build();
  }
}
