package dev.shoal.bench.speed;

import dev.shoal.bench.speed.LoadMix.Operation;
import java.io.IOException;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.SplittableRandom;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * Drives a memcached port from one thread, with one call at a time on each of 32 connections. It
 * fails on the first miss, unless it was made to count misses.
 */
final class MemcachedTextLoad implements LoadGenerator, AutoCloseable {
  private static final int CONNECTIONS = 32;

  private final ZipfWorkload workload;
  private final int keysPerGet;
  private final boolean writes;
  private final @Nullable MissLedger ledger;
  private final Selector selector = Selector.open();
  private final List<MemcachedTextClient> clients = new ArrayList<>();
  private final Queue<MemcachedTextClient> idle = new ArrayDeque<>();
  private final Histogram latencies = new Histogram(3);
  private long calls;
  private long keys;

  MemcachedTextLoad(ServerProcess server, ZipfWorkload workload, int keysPerGet)
      throws IOException {
    this(server, workload, keysPerGet, true);
  }

  MemcachedTextLoad(ServerProcess server, ZipfWorkload workload, int keysPerGet, boolean writes)
      throws IOException {
    this(server, workload, keysPerGet, writes, null, 0);
  }

  private MemcachedTextLoad(
      ServerProcess server,
      ZipfWorkload workload,
      int keysPerGet,
      boolean writes,
      @Nullable MissLedger ledger,
      int silentAfterEach)
      throws IOException {
    this.ledger = ledger;
    this.writes = writes;
    this.workload = workload;
    this.keysPerGet = keysPerGet;
    for (int i = 0; i < CONNECTIONS; i++) {
      MemcachedTextClient client = new MemcachedTextClient(server.address(), workload.mix());
      client.channel.configureBlocking(false).register(selector, SelectionKey.OP_READ, client);
      clients.add(client);
      idle.add(client);
      for (int silent = 0; silent < silentAfterEach; silent++) {
        clients.add(new MemcachedTextClient(server.address()));
      }
    }
  }

  /** A load that enters its misses in the ledger. */
  static MemcachedTextLoad countingMisses(
      ServerProcess server, ZipfWorkload workload, int keysPerGet, MissLedger ledger)
      throws IOException {
    return new MemcachedTextLoad(server, workload, keysPerGet, true, ledger, 0);
  }

  /**
   * A load that opens a silent connection after each busy one. A server that deals connections out
   * to two loops in turn gives all the busy ones to the same loop.
   */
  static MemcachedTextLoad skewed(ServerProcess server, ZipfWorkload workload, int keysPerGet)
      throws IOException {
    return new MemcachedTextLoad(server, workload, keysPerGet, true, null, 1);
  }

  /** Stores every key of the workload. */
  void fill() throws IOException {
    for (int key = 0; key < workload.keys(); key++) {
      awaitIdle(1);
      MemcachedTextClient client = idle.remove();
      client.addSet(key);
      send(client, System.nanoTime());
    }
    awaitIdle(CONNECTIONS);
  }

  @Override
  public long run(Duration length) throws IOException {
    long before = keys;
    long end = System.nanoTime() + length.toNanos();
    for (long now = System.nanoTime(); now < end; now = System.nanoTime()) {
      while (!idle.isEmpty()) {
        call(now);
      }
      selector.select(100);
      collect();
    }
    awaitIdle(CONNECTIONS);
    return keys - before;
  }

  /**
   * Makes calls as a Poisson process with the given mean rate. Latency is measured from when a call
   * was due, which avoids coordinated omission: a stall is charged to every call that it delayed.
   */
  @SuppressWarnings("ThreadPriorityCheck") // The yield affects only timing.
  Histogram runAt(double perSecond, Duration length) throws IOException {
    latencies.reset();
    SplittableRandom random = new SplittableRandom(calls);
    long due = System.nanoTime();
    for (long end = due + length.toNanos(); due < end; ) {
      if (!idle.isEmpty() && due <= System.nanoTime()) {
        call(due);
        due += (long) (random.nextExponential() * 1e9 / perSecond);
      }
      if (selector.selectNow() == 0 && (idle.isEmpty() || due > System.nanoTime())) {
        // The kernel often wakes a server on the core of the thread that wrote to it. Without this
        // the server would wait there until the end of this thread's time slice.
        Thread.yield();
      }
      collect();
    }
    awaitIdle(CONNECTIONS);
    return latencies.copy();
  }

  @Override
  public void close() throws IOException {
    for (MemcachedTextClient client : clients) {
      client.close();
    }
    selector.close();
  }

  private void call(long dueAtNanos) throws IOException {
    MemcachedTextClient client = idle.remove();
    switch (writes ? workload.mix().operation(++calls) : Operation.GET) {
      case SET -> client.addSet(workload.key((int) keys++));
      case DELETE -> client.addDelete(workload.key((int) keys++));
      case GET -> {
        client.addGet(workload, (int) keys, keysPerGet);
        keys += keysPerGet;
      }
    }
    send(client, dueAtNanos);
  }

  private void send(MemcachedTextClient client, long dueAtNanos) throws IOException {
    client.dueAtNanos = dueAtNanos;
    if (ledger != null) {
      client.sentAtNanos = System.nanoTime();
      if (client.operation == Operation.DELETE) {
        ledger.beginDelete(client.firstKey);
      }
    }
    client.send();
  }

  private void account(MemcachedTextClient client, long nowNanos) throws IOException {
    if (ledger == null) {
      if (client.missedKeys > 0) {
        throw new IOException("a key missed");
      }
      return;
    }
    switch (client.operation) {
      case SET -> ledger.stored(client.firstKey, client.sentAtNanos, nowNanos);
      case DELETE -> ledger.endDelete(client.firstKey, nowNanos);
      case GET ->
          ledger.read(client.firstKey, keysPerGet, client.missedKeys, client.sentAtNanos, nowNanos);
    }
  }

  private void collect() throws IOException {
    for (SelectionKey ready : selector.selectedKeys()) {
      MemcachedTextClient client = (MemcachedTextClient) ready.attachment();
      if (client.receive()) {
        long now = System.nanoTime();
        latencies.recordValue(now - client.dueAtNanos);
        account(client, now);
        idle.add(client);
      }
    }
    selector.selectedKeys().clear();
  }

  private void awaitIdle(int connections) throws IOException {
    while (idle.size() < connections) {
      if (selector.select(Duration.ofSeconds(30).toMillis()) == 0) {
        throw new IOException("the server has stopped answering");
      }
      collect();
    }
  }
}
