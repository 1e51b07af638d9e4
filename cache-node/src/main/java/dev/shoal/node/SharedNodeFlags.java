package dev.shoal.node;

import dev.shoal.frontend.warmup.JitWarmUp;
import dev.shoal.runtime.tls.MutualTls;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/**
 * The flags that members and attached nodes both have. Each accessor throws {@link
 * IllegalArgumentException}, with a message for the user, if its flag is wrong.
 */
public final class SharedNodeFlags {
  @Option(names = "--name", required = true, description = "The node's name in views and plans.")
  private String name;

  @Option(
      names = "--listen",
      paramLabel = "HOST",
      defaultValue = "127.0.0.1",
      description = "The address of all but the memcached and Redis ports.")
  private InetAddress listen;

  @Option(names = "--capacity-items", description = "The most copies to hold, if fewer than fit.")
  private @Nullable Long capacityItems;

  @Option(
      names = "--data-dir",
      required = true,
      description = "A folder for the store, on a memory volume.")
  private Path dataDirectory;

  @Option(
      names = "--tls-dir",
      description = "A folder with tls.crt, tls.key and ca.crt, for mutual TLS with other pods.")
  private @Nullable Path tlsDirectory;

  @Option(
      names = "--drain-timeout",
      paramLabel = "SECONDS",
      description = "The longest that it serves on and hands over copies when told to stop.")
  private int drainSeconds = 20;

  @Option(
      names = "--jit-warm-up",
      paramLabel = "SECONDS",
      description = "The longest that it compiles its hot paths before it joins, or 0.")
  private int warmUpSeconds = JitWarmUp.DEFAULT_MAX_SECONDS;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Shows this help.")
  @SuppressWarnings("UnusedVariable")
  private boolean help;

  public String name() {
    return name;
  }

  public InetAddress listen() {
    return listen;
  }

  public OptionalLong capacityItems() {
    if (capacityItems != null && capacityItems < 1) {
      throw new IllegalArgumentException("--capacity-items must be at least 1");
    }
    return capacityItems == null ? OptionalLong.empty() : OptionalLong.of(capacityItems);
  }

  public Path dataDirectory() {
    return dataDirectory;
  }

  public MutualTls tls() {
    return MutualTls.in(tlsDirectory);
  }

  public Duration drainTimeout() {
    return Duration.ofSeconds(notNegative("--drain-timeout", drainSeconds));
  }

  public Duration maxWarmUp() {
    return Duration.ofSeconds(notNegative("--jit-warm-up", warmUpSeconds));
  }

  static int notNegative(String flag, int value) {
    if (value < 0) {
      throw new IllegalArgumentException(flag + " cannot be negative");
    }
    return value;
  }
}
