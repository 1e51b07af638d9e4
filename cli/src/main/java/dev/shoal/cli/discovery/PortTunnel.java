package dev.shoal.cli.discovery;

import java.time.Duration;
import java.util.Optional;

/**
 * A loopback {@code host:port} that leads to one of a fleet's ports. For a fleet in Kubernetes,
 * {@code forwarder} is the {@code kubectl port-forward} behind it.
 */
public record PortTunnel(String address, Optional<Process> forwarder) implements AutoCloseable {
  /** The ports that a tunnel can lead to. */
  public enum Target {
    CACHE,
    ANALYZER
  }

  /**
   * Waits for the forwarder to end, and then for one more second. Ctrl-C ends the forwarder just
   * before this process, and the delay keeps that from being reported as a failure.
   */
  public void awaitClosed() throws InterruptedException {
    forwarder.orElseThrow().waitFor();
    Thread.sleep(Duration.ofSeconds(1));
  }

  @Override
  public void close() {
    forwarder.ifPresent(Process::destroy);
  }
}
