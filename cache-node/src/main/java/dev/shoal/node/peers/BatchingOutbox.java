package dev.shoal.node.peers;

import dev.shoal.fleet.v1.Envelope;
import dev.shoal.fleet.v1.KeyMessage;
import dev.shoal.fleet.v1.Member;
import dev.shoal.node.membership.IndexedView;
import dev.shoal.node.messaging.PeerOutbox;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.function.BiConsumer;

/**
 * Batches the messages that one event loop sends. When the loop has run the tasks that were queued,
 * it sends one envelope to each peer.
 */
public final class BatchingOutbox implements PeerOutbox {
  private static final int FLUSH_BYTES = 256 << 10;

  private record Route(int from, int to) {}

  private record Batch(Member to, Envelope.Builder envelope) {}

  private final Executor loop;
  private final BiConsumer<Member, Envelope> network;
  private final Map<Route, Batch> batches = new LinkedHashMap<>();
  private int bytes;

  public BatchingOutbox(Executor loop, BiConsumer<Member, Envelope> network) {
    this.loop = loop;
    this.network = network;
  }

  @Override
  public void send(IndexedView view, Member to, KeyMessage message) {
    if (batches.isEmpty()) {
      loop.execute(this::flush);
    }
    batches
        .computeIfAbsent(
            new Route(view.self(), to.getId()), route -> new Batch(to, view.envelopeTo(to)))
        .envelope()
        .addMessages(message);
    bytes += message.getSerializedSize();
    if (bytes >= FLUSH_BYTES) {
      flush();
    }
  }

  private void flush() {
    batches.values().forEach(batch -> network.accept(batch.to(), batch.envelope().build()));
    batches.clear();
    bytes = 0;
  }
}
