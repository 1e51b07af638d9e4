package dev.shoal.bench.site;

import dev.shoal.launcher.LaunchException;
import java.io.IOException;
import java.util.Locale;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The command behind {@code bench/site}. */
@Command(
    name = "bench/site",
    mixinStandardHelpOptions = true,
    subcommands = {SiteTraceCommand.class, SiteFleetCommand.class})
public final class SiteCommand {
  private SiteCommand() {}

  public static void main(String[] args) {
    Locale.setDefault(Locale.ROOT);
    System.exit(
        new CommandLine(new SiteCommand())
            .setExecutionExceptionHandler((failure, command, _) -> {
              if (!(failure instanceof IOException || failure instanceof LaunchException)) {
                throw failure;
              }
              command.getErr().println("bench/site: " + failure.getMessage());
              return CommandLine.ExitCode.SOFTWARE;
            })
            .execute(args));
  }
}
