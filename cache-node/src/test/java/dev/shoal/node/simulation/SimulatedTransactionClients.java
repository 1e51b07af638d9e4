package dev.shoal.node.simulation;

import static dev.shoal.node.simulation.EventQueue.MILLI;
import static dev.shoal.node.simulation.EventQueue.SECOND;

import com.google.protobuf.ByteString;
import dev.shoal.cache.v1.Abort;
import dev.shoal.cache.v1.GetResult;
import dev.shoal.cache.v1.SnapshotGetResponse;
import dev.shoal.memory.SnapshotReadPermit;
import dev.shoal.node.simulation.SerializationGraph.Transaction;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;

/**
 * Clients that run random transactions over a few keys. They pause between reads, and sometimes
 * switch to another node. Three in four read shared memory where their permit allows it.
 */
final class SimulatedTransactionClients {
  private static final int KEYS = 8;

  /** Transactions that were begun and that ended well, and reads that were made and that hit. */
  static final class Tally {
    long readOnly;
    long finished;
    long updates;
    long committed;
    long reads;
    long hits;
    long fromMemory;
  }

  final Tally tally = new Tally();
  final SerializationGraph history = new SerializationGraph();
  final List<String> failures = new ArrayList<>();

  /** A change that the client makes to its snapshot between reads. Only sabotage tests set one. */
  UnaryOperator<ByteString> tamperWithSnapshots = UnaryOperator.identity();

  /** The same for the permit that a client has been given. */
  UnaryOperator<SnapshotReadPermit> tamperWithPermits = UnaryOperator.identity();

  private final SimulatedFleet fleet;
  private final SplittableRandom random;

  SimulatedTransactionClients(SimulatedFleet fleet) {
    this.fleet = fleet;
    random = fleet.random.split();
  }

  void startOne() {
    List<String> keys =
        random
            .ints(0, KEYS)
            .distinct()
            .limit(random.nextInt(1, 6))
            .mapToObj(i -> "account:" + i)
            .toList();
    boolean update = random.nextInt(3) == 0;
    tally.updates += update ? 1 : 0;
    tally.readOnly += update ? 0 : 1;
    new Run(keys, update).step(0);
  }

  private SimulatedNode anyNode() {
    return fleet.nodes().get(random.nextInt(fleet.nodes().size()));
  }

  private final class Run {
    private final Transaction transaction = history.begin();
    private final TransactionCalls calls = new TransactionCalls();
    private final List<String> keys;
    private final boolean update;
    private final boolean mapsMemory = random.nextInt(4) > 0;
    private SimulatedNode node = anyNode();

    Run(List<String> keys, boolean update) {
      this.keys = keys;
      this.update = update;
    }

    void step(int done) {
      node = random.nextInt(10) == 0 ? anyNode() : node;
      if (done == keys.size()) {
        finish();
        return;
      }
      List<String> batch = keys.subList(done, random.nextInt(done, keys.size()) + 1);
      read(batch)
          .thenAccept(response -> {
            if (record(batch, response)) {
              calls.snapshot = tamperWithSnapshots.apply(calls.snapshot);
              calls.permit = tamperWithPermits.apply(calls.permit);
              fleet.timeline.after(pause(), () -> step(done + batch.size()));
            }
          })
          .exceptionally(this::failed);
    }

    private CompletableFuture<SnapshotGetResponse> read(List<String> batch) {
      if (!mapsMemory) {
        return calls.read(node.cache, batch);
      }
      SnapshotGetResponse found = calls.readMemory(batch);
      if (found == null) {
        return calls.readWithPermit(node, batch);
      }
      tally.fromMemory += batch.size();
      return CompletableFuture.completedFuture(found);
    }

    private boolean record(List<String> batch, SnapshotGetResponse response) {
      for (int i = 0; i < response.getResultsCount(); i++) {
        GetResult result = response.getResults(i);
        tally.reads++;
        if (result.hasValue()) {
          tally.hits++;
          int writer = Integer.parseInt(SingleKeyCalls.text(result));
          transaction.reads.add(
              new SerializationGraph.Read(batch.get(i), result.getVersion(), writer));
        }
      }
      return response.getAbort() == Abort.ABORT_NONE;
    }

    /** Some keys are only read, some are deleted, and some are written unread. */
    private void finish() {
      if (!update) {
        tally.finished++;
        return;
      }
      Map<String, String> writes = new HashMap<>();
      for (String key : keys) {
        if (writes.isEmpty() || random.nextBoolean()) {
          writes.put(key, random.nextInt(30) == 0 ? "" : "" + transaction.number);
        }
      }
      if (random.nextInt(5) == 0) {
        writes.put("account:" + random.nextInt(KEYS), "" + transaction.number);
      }
      transaction.writes.addAll(writes.keySet());
      calls
          .commit(node.cache, writes)
          .thenAccept(response -> {
            transaction.committed = response.getAbort() == Abort.ABORT_NONE;
            transaction.aborted = !transaction.committed;
            tally.committed += transaction.committed ? 1 : 0;
          })
          .exceptionally(this::failed);
    }

    private Void failed(Throwable failure) {
      failures.add("transaction " + transaction.number + " failed: " + failure);
      return null;
    }

    private long pause() {
      int draw = random.nextInt(100);
      return random.nextLong(draw == 0 ? 12 * SECOND : draw < 25 ? 200 * MILLI : 5 * MILLI);
    }
  }
}
