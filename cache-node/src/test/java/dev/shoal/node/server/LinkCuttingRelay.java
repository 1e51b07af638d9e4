package dev.shoal.node.server;

import dev.shoal.link.Frames;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Set;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicLong;

/** A TCP relay on loopback that can cut or stall the links through it. It leaves gRPC alone. */
public final class LinkCuttingRelay implements AutoCloseable {
  private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
  private final Set<Socket> sockets = ConcurrentHashMap.newKeySet();
  private final Set<Socket> links = ConcurrentHashMap.newKeySet();
  private final AtomicLong linkBytes = new AtomicLong();
  private volatile CompletableFuture<Boolean> flowing = CompletableFuture.completedFuture(true);

  public LinkCuttingRelay(int targetPort) throws IOException {
    start(() -> {
      while (true) {
        Socket caller = listener.accept();
        sockets.add(caller);
        start(() -> relay(caller, targetPort));
      }
    });
  }

  public String address() {
    return "127.0.0.1:" + listener.getLocalPort();
  }

  /** Returns how many bytes have passed on links, in both directions. */
  public long linkBytes() {
    return linkBytes.get();
  }

  /** Closes every link, and drops the bytes that it was holding. */
  public void cut() throws IOException {
    for (Socket link : links) {
      link.close();
    }
  }

  /** Holds the bytes of every link until {@link #resume}. */
  public void stall() {
    resume();
    flowing = new CompletableFuture<>();
  }

  public void resume() {
    flowing.complete(true);
  }

  @Override
  public void close() throws IOException {
    listener.close();
    resume();
    for (Socket socket : sockets) {
      socket.close();
    }
  }

  private boolean relay(Socket caller, int targetPort) throws IOException {
    try (caller;
        Socket server = new Socket(InetAddress.getLoopbackAddress(), targetPort)) {
      int first = caller.getInputStream().read();
      boolean isLink = first == Frames.preface()[0];
      if (isLink) {
        links.add(caller);
      }
      server.getOutputStream().write(first);
      start(() -> pump(server, caller, isLink));
      return pump(caller, server, isLink);
    } finally {
      links.remove(caller);
      sockets.remove(caller);
    }
  }

  private boolean pump(Socket from, Socket to, boolean isLink) throws IOException {
    try (from;
        to) {
      to.setTcpNoDelay(true);
      byte[] bytes = new byte[16 << 10];
      for (int read; (read = from.getInputStream().read(bytes)) > 0; ) {
        if (isLink) {
          flowing.join();
          linkBytes.addAndGet(read);
        }
        to.getOutputStream().write(bytes, 0, read);
      }
      return true;
    }
  }

  /** Runs work that ends when its socket is closed, as a rule with an exception. */
  private static void start(Callable<?> work) {
    Thread.ofPlatform().daemon().name("relay").start(new FutureTask<>(work));
  }
}
