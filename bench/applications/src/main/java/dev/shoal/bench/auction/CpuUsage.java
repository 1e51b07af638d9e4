package dev.shoal.bench.auction;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** The CPU seconds that processes have used, and how many of them went to Java's compilers. */
record CpuUsage(double seconds, double compiling) {
  static final CpuUsage NONE = new CpuUsage(0, 0);

  private static final double TICKS_PER_SECOND = 100;

  /** With that of its children, alive or ended. */
  static CpuUsage of(ProcessHandle process) {
    Path folder = Path.of("/proc", Long.toString(process.pid()));
    try (Stream<Path> threads = Files.list(folder.resolve("task"))) {
      double compiling =
          threads
              .map(CpuUsage::stat)
              .filter(stat -> stat.contains(" CompilerThre)"))
              .mapToDouble(stat -> seconds(stat, 2))
              .sum();
      CpuUsage own = new CpuUsage(seconds(stat(folder), 4), compiling);
      return process.children().map(CpuUsage::of).reduce(own, CpuUsage::plus);
    } catch (IOException | UncheckedIOException ended) {
      return NONE;
    }
  }

  CpuUsage plus(CpuUsage other) {
    return new CpuUsage(seconds + other.seconds, compiling + other.compiling);
  }

  CpuUsage minus(CpuUsage other) {
    return new CpuUsage(seconds - other.seconds, compiling - other.compiling);
  }

  private static String stat(Path folder) {
    try {
      return Files.readString(folder.resolve("stat"));
    } catch (IOException ended) {
      return "";
    }
  }

  /** The fields from the 14th on are user and system time, and then those of ended children. */
  private static double seconds(String stat, int fields) {
    return Stream.of(stat.substring(stat.lastIndexOf(')') + 1).strip().split(" "))
            .skip(11)
            .limit(fields)
            .mapToLong(Long::parseLong)
            .sum()
        / TICKS_PER_SECOND;
  }
}
