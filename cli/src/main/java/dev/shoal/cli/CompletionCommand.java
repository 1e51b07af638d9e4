package dev.shoal.cli;

import java.io.PrintWriter;
import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** The {@code shoal completion} command, which prints a completion script for a shell. */
@Command(
    name = "completion",
    description = "Prints a script that completes commands and options.",
    footer = {"", "Example, for ~/.bashrc:", "  source <(shoal completion bash)"})
final class CompletionCommand implements Runnable {
  private enum Shell {
    BASH,
    ZSH
  }

  @Spec private CommandSpec command;

  // The same script serves bash and zsh. The parameter is there only to refuse other shells.
  @SuppressWarnings("UnusedVariable")
  @Parameters(paramLabel = "SHELL", description = "bash or zsh.")
  private Shell shell;

  @Override
  public void run() {
    PrintWriter out = command.commandLine().getOut();
    out.print(AutoComplete.bash("shoal", command.root().commandLine()));
    out.flush();
  }
}
