package dev.shoal.cli.console;

import picocli.CommandLine.Option;

/** The options of a command that can print JSON. */
public final class OutputOptions {
  private enum Format {
    TEXT,
    JSON
  }

  @Option(
      names = {"-o", "--output"},
      paramLabel = "FORMAT",
      description = "text, the default, or json.")
  private Format format = Format.TEXT;

  @Option(names = "--json", description = "The same as -o json.")
  private boolean json;

  public boolean isJson() {
    return json || format == Format.JSON;
  }
}
