package dev.shoal.auction;

import java.util.logging.Level;
import java.util.logging.Logger;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.ScopeType;

/** The auction program's main class, with the commands {@code serve} and {@code traffic}. */
@Command(
    name = "auction",
    description = "An auction site that uses Shoal, and visitors for it.",
    subcommands = {ServeCommand.class, TrafficCommand.class})
public final class AuctionCommand {
  // Kept in a field because java.util.logging holds loggers weakly, and would otherwise lose the
  // level that we set.
  private static final Logger HIBERNATE_LOG = Logger.getLogger("org.hibernate");

  @Option(
      names = "--help",
      usageHelp = true,
      scope = ScopeType.INHERIT,
      description = "Shows this help.")
  boolean help;

  public static void main(String[] args) {
    System.getProperties()
        .putIfAbsent("java.util.logging.SimpleFormatter.format", "%1$tFT%1$tT %4$s %5$s%6$s%n");
    HIBERNATE_LOG.setLevel(Level.WARNING);
    System.exit(commandLine().execute(args));
  }

  static CommandLine commandLine() {
    return new CommandLine(new AuctionCommand()).setCaseInsensitiveEnumValuesAllowed(true);
  }
}
