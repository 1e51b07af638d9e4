package dev.shoal.cli;

import dev.shoal.cli.admin.ApproveCommand;
import dev.shoal.cli.admin.DashboardCommand;
import dev.shoal.cli.admin.PlansCommand;
import dev.shoal.cli.admin.StatusCommand;
import dev.shoal.cli.console.CommandFailure;
import dev.shoal.cli.demo.DemoCommand;
import dev.shoal.cli.fleet.UpCommand;
import dev.shoal.cli.keys.DeleteCommand;
import dev.shoal.cli.keys.GetCommand;
import dev.shoal.cli.keys.SetCommand;
import dev.shoal.cli.plan.PlanCommand;
import dev.shoal.cli.recording.RecordCommand;
import dev.shoal.cli.replay.ReplayCommand;
import dev.shoal.cli.simulate.SimulateCommand;
import dev.shoal.launcher.LaunchException;
import dev.shoal.runtime.logging.LoggingSetup;
import java.io.PrintWriter;
import java.util.Objects;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.IVersionProvider;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.ScopeType;
import picocli.CommandLine.UnmatchedArgumentException;

/** The root command, which turns failures into messages and exit codes. */
@Command(
    name = "shoal",
    description = "Runs and measures an adaptive cache fleet.",
    mixinStandardHelpOptions = true,
    scope = ScopeType.INHERIT,
    versionProvider = ShoalCommand.Version.class,
    usageHelpAutoWidth = true,
    sortOptions = false,
    subcommands = {
      DemoCommand.class,
      UpCommand.class,
      StatusCommand.class,
      PlansCommand.class,
      ApproveCommand.class,
      DashboardCommand.class,
      GetCommand.class,
      SetCommand.class,
      DeleteCommand.class,
      RecordCommand.class,
      ReplayCommand.class,
      PlanCommand.class,
      SimulateCommand.class,
      CompletionCommand.class,
      CommandLine.HelpCommand.class,
    })
public final class ShoalCommand {
  private ShoalCommand() {}

  public static void main(String[] args) {
    LoggingSetup.configure();
    System.exit(commandLine().execute(args));
  }

  /** Builds the command line parser, with the handlers that print failures. */
  public static CommandLine commandLine() {
    return new CommandLine(new ShoalCommand())
        .setExpandAtFiles(false)
        .setCaseInsensitiveEnumValuesAllowed(true)
        .setParameterExceptionHandler(ShoalCommand::misused)
        .setExecutionExceptionHandler(ShoalCommand::failed);
  }

  private static int misused(ParameterException mistake, String[] args) {
    CommandLine command = mistake.getCommandLine();
    PrintWriter err = command.getErr();
    if (args.length == 0) {
      command.usage(err);
    } else {
      err.println("shoal: " + mistake.getMessage());
      UnmatchedArgumentException.printSuggestions(mistake, err);
      err.println("See '" + command.getCommandSpec().qualifiedName() + " --help'.");
    }
    return ExitCode.USAGE;
  }

  /** Prints the message of an expected failure. Any other is a bug, and gets a stack trace. */
  private static int failed(Exception thrown, CommandLine command, ParseResult parsed)
      throws Exception {
    if (thrown instanceof CommandFailure failure) {
      command.getErr().println("shoal: " + failure.getMessage());
      return failure.exitCode();
    }
    if (thrown instanceof LaunchException failure) {
      command.getErr().println("shoal: " + failure.getMessage());
      return ExitCode.SOFTWARE;
    }
    throw thrown;
  }

  static final class Version implements IVersionProvider {
    @Override
    public String[] getVersion() {
      String version = ShoalCommand.class.getPackage().getImplementationVersion();
      return new String[] {"shoal " + Objects.requireNonNullElse(version, "(not packaged)")};
    }
  }
}
