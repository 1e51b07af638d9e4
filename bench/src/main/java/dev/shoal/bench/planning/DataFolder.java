package dev.shoal.bench.planning;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import java.util.zip.GZIPInputStream;

/** The folder of public data sets. A file may be in it, or in a folder within it. */
record DataFolder(Path folder) {
  /** Returns the decompressed content of a file whose name ends in .gz or .xz. */
  byte[] read(String name) throws IOException {
    Path file = find(name);
    if (name.endsWith(".gz")) {
      try (InputStream in = new GZIPInputStream(Files.newInputStream(file))) {
        return in.readAllBytes();
      }
    }
    Process xz =
        new ProcessBuilder("xz", "--decompress", "--stdout").redirectInput(file.toFile()).start();
    byte[] bytes = xz.getInputStream().readAllBytes();
    if (xz.onExit().join().exitValue() != 0) {
      throw new IOException("xz cannot read " + file + ". Fetch it again.");
    }
    return bytes;
  }

  List<String> lines(String name) throws IOException {
    return new String(read(name), StandardCharsets.UTF_8).lines().map(String::strip).toList();
  }

  private Path find(String name) throws IOException {
    String missing =
        "there is no %s in %s. docs/benchmarks/planner.md says where to get it."
            .formatted(name, folder);
    if (!Files.isDirectory(folder)) {
      throw new IOException(missing);
    }
    try (Stream<Path> files = Files.walk(folder, 2, FileVisitOption.FOLLOW_LINKS)) {
      return files
          .filter(file -> file.endsWith(name))
          .findAny()
          .orElseThrow(() -> new IOException(missing));
    }
  }
}
