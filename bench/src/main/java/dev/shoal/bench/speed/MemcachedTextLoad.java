package dev.shoal.bench.speed;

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

/** Drives a memcached port from one thread, with one call at a time on each of 32 connections. */
final class MemcachedTextLoad implements LoadGenerator, AutoCloseable {
  private static final int CONNECTIONS = 32;

  private final ZipfWorkload workload;
  private final int keysPerGet;
  private final boolean writes;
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
    this.writes = writes;
    this.workload = workload;
    this.keysPerGet = keysPerGet;
    for (int i = 0; i < CONNECTIONS; i++) {
      MemcachedTextClient client = new MemcachedTextClient(server.address());
      client.channel.configureBlocking(false).register(selector, SelectionKey.OP_READ, client);
      clients.add(client);
      idle.add(client);
    }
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
    finish();
    return keys - before;
  }

  /**
   * Makes calls as a Poisson process with the given mean rate. Latency is measured from when a call
   * was due, which avoids coordinated omission: a stall is charged to every call that it delayed.
   */
  Histogram runAt(double perSecond, Duration length) throws IOException {
    latencies.reset();
    SplittableRandom random = new SplittableRandom(calls);
    long due = System.nanoTime();
    for (long end = due + length.toNanos(); due < end; ) {
      if (!idle.isEmpty() && due <= System.nanoTime()) {
        call(due);
        due += (long) (random.nextExponential() * 1e9 / perSecond);
      }
      selector.selectNow();
      collect();
    }
    finish();
    return latencies.copy();
  }

  @Override
  public void close() throws IOException {
    for (MemcachedTextClient client : clients) {
      client.close();
    }
    selector.close();
  }

  private void call(long dueAt) throws IOException {
    MemcachedTextClient client = idle.remove();
    client.dueAtNanos = dueAt;
    if (ZipfWorkload.isWrite(++calls) && writes) {
      client.addSet(workload.key((int) keys++));
    } else {
      client.addGet(workload, (int) keys, keysPerGet);
      keys += keysPerGet;
    }
    client.send();
  }

  private void collect() throws IOException {
    for (SelectionKey ready : selector.selectedKeys()) {
      MemcachedTextClient client = (MemcachedTextClient) ready.attachment();
      if (client.receive()) {
        latencies.recordValue(System.nanoTime() - client.dueAtNanos);
        idle.add(client);
      }
    }
    selector.selectedKeys().clear();
  }

  private void finish() throws IOException {
    while (idle.size() < CONNECTIONS) {
      if (selector.select(Duration.ofSeconds(30).toMillis()) == 0) {
        throw new IOException("the server has stopped answering");
      }
      collect();
    }
  }
}
