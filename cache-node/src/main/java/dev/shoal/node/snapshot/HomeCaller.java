package dev.shoal.node.snapshot;

import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.SnapshotMessage;
import dev.shoal.node.holder.PendingPeerCalls;
import dev.shoal.node.messaging.EventContext;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import it.unimi.dsi.fastutil.ints.IntList;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sends requests to homes in Snapshot mode, on behalf of this node's clients. */
record HomeCaller(
    EventContext context, PendingPeerCalls calls, RemoteVersionCache cached, CommitLog log) {
  int epoch() {
    return log.epoch();
  }

  /** Groups the indices of the hashes by the home of each key. */
  NavigableMap<Integer, IntList> byHome(long[] hashes) {
    NavigableMap<Integer, IntList> shares = new TreeMap<>();
    for (int i = 0; i < hashes.length; i++) {
      shares.computeIfAbsent(context.view().homeOf(hashes[i]), none -> new IntArrayList()).add(i);
    }
    return shares;
  }

  /** Sends a request, and gives up on it when the current epoch ends. */
  void ask(
      int home,
      PendingPeerCalls.Timeouts timeouts,
      SnapshotMessage.Builder question,
      Consumer<@Nullable SnapshotMessage> done) {
    int epoch = epoch();
    ask(home, timeouts, question, () -> epoch() == epoch, done);
  }

  /**
   * Sends a request, and resends it for as long as {@code wanted} returns true. {@code done} runs
   * exactly once. It receives null if the request timed out or is no longer wanted.
   */
  void ask(
      int home,
      PendingPeerCalls.Timeouts timeouts,
      SnapshotMessage.Builder question,
      BooleanSupplier wanted,
      Consumer<@Nullable SnapshotMessage> done) {
    calls.start(
        0,
        timeouts,
        new PendingPeerCalls.Call() {
          private boolean over;

          @Override
          public void ask(KeyMessage.Builder message) {
            if (over || !wanted.getAsBoolean()) {
              end(null);
            } else {
              context.send(home, cached.request(home, message, question));
            }
          }

          @Override
          public boolean answered(int from, KeyMessage answer) {
            end(wanted.getAsBoolean() ? answer.getSnapshot() : null);
            return true;
          }

          @Override
          public void timedOut() {
            end(null);
          }

          private void end(@Nullable SnapshotMessage answer) {
            if (!over) {
              over = true;
              done.accept(answer);
            }
          }
        });
  }
}
