package dev.shoal.cli.console;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Objects;
import picocli.CommandLine.ExitCode;

/** Ends a command with a message that names the thing, the cause and the way out. */
public final class CommandFailure extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final int exitCode;

  private CommandFailure(int exitCode, String message) {
    super(message);
    this.exitCode = exitCode;
  }

  /** An argument or an input file is wrong. */
  public static CommandFailure badInput(String message) {
    return new CommandFailure(ExitCode.USAGE, message);
  }

  /** The input was fine, but the work could not be done. */
  public static CommandFailure failed(String message) {
    return new CommandFailure(ExitCode.SOFTWARE, message);
  }

  public static CommandFailure cannotRead(Path file, IOException cause) {
    return badInput("cannot read " + file + ": " + reason(cause));
  }

  public static CommandFailure cannotWrite(Path file, IOException cause) {
    return failed("cannot write " + file + ": " + reason(cause));
  }

  public int exitCode() {
    return exitCode;
  }

  private static String reason(IOException cause) {
    return switch (cause) {
      case NoSuchFileException _ -> "there is no such file or folder";
      case AccessDeniedException _ -> "permission denied";
      case FileAlreadyExistsException _ -> "a file is in the way";
      case FileSystemException other when other.getReason() != null -> other.getReason();
      default -> Objects.requireNonNullElse(cause.getMessage(), cause.toString());
    };
  }
}
