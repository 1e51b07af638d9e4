package dev.shoal.sidecar;

import dev.shoal.runtime.logging.LoggingSetup;
import java.io.IOException;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** Runs a sidecar until the process is told to stop. */
@Command(
    name = "lb-sidecar",
    sortOptions = false,
    description = "Routes HTTP requests and cache batches to the members of a fleet, by plan.")
public final class SidecarCommand implements Callable<Integer> {
  @Spec CommandSpec spec;
  @Mixin SidecarFlags flags;

  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Shows this help.")
  boolean help;

  public static void main(String[] args) {
    LoggingSetup.configure();
    HttpRouting.turnOffDebuggingAids();
    System.exit(new CommandLine(new SidecarCommand()).execute(args));
  }

  @Override
  public Integer call() throws InterruptedException {
    Optional<String> fault = flags.fault();
    if (fault.isPresent()) {
      throw new ParameterException(spec.commandLine(), fault.get());
    }
    try {
      SidecarServer sidecar = SidecarServer.start(flags);
      Runtime.getRuntime().addShutdownHook(new Thread(sidecar::close, "drain"));
    } catch (IOException | IllegalArgumentException failure) {
      spec.commandLine().getErr().println(failure.getMessage());
      return ExitCode.SOFTWARE;
    }
    Thread.currentThread().join();
    return ExitCode.OK;
  }
}
