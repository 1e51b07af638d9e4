package dev.shoal.cli.discovery;

import java.time.Duration;
import java.util.Optional;

/** A way to one of a fleet's ports from this machine, at a loopback {@code host:port}. */
public record PortTunnel(String address, Optional<Process> forwarder) implements AutoCloseable {
  /** What there is to reach. */
  public enum To {
    CACHE,
    ANALYZER
  }

  /** Ctrl-C ends the forwarder a moment before this process, which is no failure to report. */
  public void awaitClosed() throws InterruptedException {
    forwarder.orElseThrow().waitFor();
    Thread.sleep(Duration.ofSeconds(1));
  }

  @Override
  public void close() {
    forwarder.ifPresent(Process::destroy);
  }
}
