package dev.shoal.bench.auction;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** The CPU seconds that processes have used, and how many of them went to Java's compilers. */
record CpuUsage(double seconds, double compilingSeconds) {
  static final CpuUsage NONE = new CpuUsage(0, 0);

  private static final double TICKS_PER_SECOND = 100;

  /** The usage of a process and of its children, both running and ended. */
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
    return new CpuUsage(seconds + other.seconds, compilingSeconds + other.compilingSeconds);
  }

  CpuUsage minus(CpuUsage other) {
    return new CpuUsage(seconds - other.seconds, compilingSeconds - other.compilingSeconds);
  }

  private static String stat(Path folder) {
    try {
      return Files.readString(folder.resolve("stat"));
    } catch (IOException ended) {
      return "";
    }
  }

  /**
   * Sums fields of a /proc stat line, from the 14th on. Those are the user and system time of the
   * process, and then of its ended children.
   */
  private static double seconds(String stat, int fields) {
    return Stream.of(stat.substring(stat.lastIndexOf(')') + 1).strip().split(" "))
            .skip(11)
            .limit(fields)
            .mapToLong(Long::parseLong)
            .sum()
        / TICKS_PER_SECOND;
  }
}
