package dev.shoal.bench.upgrade;

import dev.shoal.bench.faults.CheckReport;
import dev.shoal.fleet.v1.Consistency;
import dev.shoal.launcher.LaunchException;
import dev.shoal.runtime.logging.LoggingSetup;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The command behind {@code bench/upgrade}, which runs a {@link RollingUpgrade} in each mode. */
@Command(
    name = "bench/upgrade",
    mixinStandardHelpOptions = true,
    description = {
      "Replaces the nodes of a released fleet with this build's, one at a time, under traffic.",
      "Exits with 1 after a failed call, a stale read, or a stage with too little traffic."
    })
public final class UpgradeCommand implements Callable<Integer> {
  private enum Mode {
    STRONG(Consistency.CONSISTENCY_STRONG),
    SNAPSHOT(Consistency.CONSISTENCY_SNAPSHOT);

    private final Consistency consistency;

    Mode(Consistency consistency) {
      this.consistency = consistency;
    }
  }

  @Parameters(paramLabel = "MODE", description = "Any of ${COMPLETION-CANDIDATES}, or else all.")
  private List<Mode> modes = List.of(Mode.values());

  @Option(names = "--released", required = true, hidden = true)
  private Path releasedRoot;

  @Option(names = "--current", required = true, hidden = true)
  private Path currentRoot;

  public static void main(String[] arguments) {
    LoggingSetup.configure();
    CommandLine command = new CommandLine(new UpgradeCommand());
    System.exit(command.setCaseInsensitiveEnumValuesAllowed(true).execute(arguments));
  }

  @Override
  public Integer call() {
    BuildUnderTest released = new BuildUnderTest("released", releasedRoot);
    BuildUnderTest current = new BuildUnderTest("current", currentRoot);
    CheckReport report = new CheckReport();
    for (Mode mode : modes) {
      String name = mode.name().toLowerCase(Locale.ROOT);
      System.out.println("upgrade: " + name);
      try (MixedFleet fleet = new MixedFleet(name, mode.consistency)) {
        new RollingUpgrade(fleet, released, current, mode == Mode.SNAPSHOT, report).run();
      } catch (LaunchException failure) {
        report.check(false, "%s", String.valueOf(failure.getMessage()));
      }
    }
    return report.passed() ? 0 : 1;
  }
}
