package dev.shoal.cli.console;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;

/** Writes a file so that a reader finds the old text or the new, and never a part. */
public final class AtomicFile {
  private AtomicFile() {}

  /**
   * Writes a temporary file and renames it over the target. A link, pipe or device, such as {@code
   * /dev/stdout}, must not be replaced, so it is written to directly.
   */
  public static void replace(Path file, CharSequence text) throws IOException {
    if (Files.exists(file, NOFOLLOW_LINKS) && !Files.isRegularFile(file, NOFOLLOW_LINKS)) {
      Files.writeString(file, text);
      return;
    }
    Path temporary =
        file.resolveSibling("." + file.getFileName() + "." + ProcessHandle.current().pid());
    try {
      Files.writeString(temporary, text);
      Files.move(temporary, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(temporary);
    }
  }
}
