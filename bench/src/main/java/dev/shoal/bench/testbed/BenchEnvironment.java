package dev.shoal.bench.testbed;

import dev.shoal.launcher.FleetLauncher;
import dev.shoal.launcher.Installation;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * The build under test and the folder for logs, which the scripts in {@code bench/} name in the
 * system properties {@code shoal.lib} and {@code shoal.logs}.
 */
public final class BenchEnvironment {
  public static final Installation INSTALLATION =
      new Installation(Path.of(System.getProperty("shoal.lib", "")));

  private static final Path LOGS = Path.of(System.getProperty("shoal.logs", ""));

  private BenchEnvironment() {}

  public static FleetLauncher newLauncher(String fleetName) {
    return new FleetLauncher(fleetName, BenchEnvironment::logFile);
  }

  /**
   * A launcher whose programs and control use mutual TLS, with certificates from a new authority.
   * See {@link FleetLauncher#useMutualTls} for the addresses that the fleet must have.
   */
  public static FleetLauncher newLauncherWithTls(String fleetName) {
    FleetLauncher launcher = newLauncher(fleetName);
    launcher.useMutualTls(
        CertificateFolders.issue(fleetName, launcher.children().scratch().resolve("certificates")));
    return launcher;
  }

  /** Processes of the same name share a log, which is kept from one run to the next. */
  public static Path logFile(String processName) {
    try {
      return Files.createDirectories(LOGS).resolve(processName + ".log");
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
