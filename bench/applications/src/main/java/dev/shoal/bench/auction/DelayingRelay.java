package dev.shoal.bench.auction;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.channels.Channels;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.LockSupport;

/**
 * Simulates a network with a TCP relay that delays all bytes. Unlike netem, it needs neither root
 * nor kernel support.
 */
public final class DelayingRelay {
  private static final int CHUNK_BYTES = 64 << 10;
  private static final int CHUNKS_IN_FLIGHT = 256;
  private static final int PINGS = 1000;

  private record Chunk(ByteBuffer bytes, long dueNanos) {}

  private final LongAdder carried = new LongAdder();
  private volatile long oneWayNanos;
  private volatile long heldUntilNanos = System.nanoTime();

  /** Returns a new port that leads to {@code port} through the relay. */
  public int to(int port) throws IOException {
    ServerSocket entrance = new ServerSocket(0, 64, InetAddress.getLoopbackAddress());
    inBackground(() -> {
      while (true) {
        Socket caller = entrance.accept();
        try {
          Socket callee = new Socket(InetAddress.getLoopbackAddress(), port);
          carry(caller, callee);
          carry(callee, caller);
        } catch (IOException notListening) {
          caller.close();
        }
      }
    });
    return entrance.getLocalPort();
  }

  public long bytesCarried() {
    return carried.sum();
  }

  public void setOneWayNanos(long nanos) {
    oneWayNanos = nanos;
  }

  /** Delivers no delayed bytes until this much time has passed. */
  void holdFor(long nanos) {
    heldUntilNanos = System.nanoTime() + nanos;
  }

  /**
   * Finds the one-way delay in nanoseconds that adds {@code roundTrip} to a round trip, allowing
   * for threads that wake late.
   */
  public long calibrate(Duration roundTrip) throws IOException {
    roundTripNanos(0);
    long excess = roundTripNanos(roundTrip.toNanos() / 2) - roundTripNanos(0) - roundTrip.toNanos();
    return Math.max(roundTrip.toNanos() / 4, (roundTrip.toNanos() - excess) / 2);
  }

  /** Sets the one-way delay, and measures the median round trip of one byte. */
  public long roundTripNanos(long delayNanos) throws IOException {
    setOneWayNanos(delayNanos);
    long[] times = new long[PINGS];
    try (ServerSocket echo = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
        Socket near = new Socket(InetAddress.getLoopbackAddress(), to(echo.getLocalPort()));
        Socket far = echo.accept()) {
      for (int i = 0; i < PINGS; i++) {
        long sent = System.nanoTime();
        near.getOutputStream().write(1);
        far.getOutputStream().write(far.getInputStream().read());
        near.getInputStream().skipNBytes(1);
        times[i] = System.nanoTime() - sent;
      }
    }
    Arrays.sort(times);
    return times[PINGS / 2];
  }

  private void carry(Socket from, Socket to) throws IOException {
    to.setTcpNoDelay(true);
    BlockingQueue<Chunk> queue = new ArrayBlockingQueue<>(CHUNKS_IN_FLIGHT);
    AtomicInteger held = new AtomicInteger();
    Thread deliverer = inBackground(() -> deliver(queue, held, to));
    inBackground(() -> {
      try (from;
          to) {
        byte[] buffer = new byte[CHUNK_BYTES];
        for (int size; (size = from.getInputStream().read(buffer)) > 0; ) {
          carried.add(size);
          if (oneWayNanos == 0 && held.get() == 0) {
            to.getOutputStream().write(buffer, 0, size);
          } else {
            held.incrementAndGet();
            ByteBuffer bytes = ByteBuffer.wrap(Arrays.copyOf(buffer, size));
            queue.put(new Chunk(bytes, System.nanoTime() + oneWayNanos));
          }
        }
        return true;
      } finally {
        deliverer.interrupt();
      }
    });
  }

  private boolean deliver(BlockingQueue<Chunk> queue, AtomicInteger held, Socket to)
      throws IOException, InterruptedException {
    while (true) {
      Chunk chunk = queue.take();
      for (long left; (left = nanosUntilDue(chunk)) > 0; ) {
        LockSupport.parkNanos(left);
      }
      Channels.newChannel(to.getOutputStream()).write(chunk.bytes());
      held.decrementAndGet();
    }
  }

  private long nanosUntilDue(Chunk chunk) {
    long now = System.nanoTime();
    return Math.max(chunk.dueNanos() - now, heldUntilNanos - now);
  }

  // Runs the work on a daemon thread. An exception means that a connection has closed, so it is
  // ignored.
  private static Thread inBackground(Callable<Boolean> work) {
    return Thread.ofPlatform().daemon().start(new FutureTask<>(work));
  }
}
