package dev.shoal.bench.testbed;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The CPU seconds that processes have used, and how many of them went to Java's compilers. */
public record CpuUsage(double seconds, double compilingSeconds) {
  public static final CpuUsage NONE = new CpuUsage(0, 0);

  private static final double TICKS_PER_SECOND = 100;

  /** The usage of a process and of its children, both running and ended. */
  public static CpuUsage of(ProcessHandle process) {
    Path folder = Path.of("/proc", Long.toString(process.pid()));
    try (Stream<Path> listing = Files.list(folder.resolve("task"))) {
      List<String> threads = listing.map(CpuUsage::stat).toList();
      double compiling =
          threads.stream()
              .filter(stat -> stat.contains(" CompilerThre)"))
              .mapToDouble(stat -> seconds(stat, 2))
              .sum();
      String stat = stat(folder);
      // Ticks of 10 ms are too coarse for PostgreSQL's many little-used processes.
      double running =
          threads.size() == 1 ? nanosOfFirstThread(process.pid()) / 1e9 : seconds(stat, 2);
      CpuUsage own = new CpuUsage(running + seconds(stat, 4) - seconds(stat, 2), compiling);
      return process.children().map(CpuUsage::of).reduce(own, CpuUsage::plus);
    } catch (IOException | UncheckedIOException ended) {
      return NONE;
    }
  }

  /** The usage of this process without its children. */
  public static CpuUsage ofThisProcess() {
    return new CpuUsage(seconds(stat(Path.of("/proc/self")), 2), 0);
  }

  public static long nanosOfFirstThread(long pid) throws IOException {
    String line = Files.readString(Path.of("/proc/" + pid + "/schedstat"));
    return Long.parseLong(line, 0, line.indexOf(' '), 10);
  }

  public static CpuUsage of(List<ProcessHandle> processes) {
    return processes.stream().map(CpuUsage::of).reduce(NONE, CpuUsage::plus);
  }

  public double compilingShareSince(CpuUsage earlier) {
    return (compilingSeconds - earlier.compilingSeconds) / (seconds - earlier.seconds);
  }

  public CpuUsage plus(CpuUsage other) {
    return new CpuUsage(seconds + other.seconds, compilingSeconds + other.compilingSeconds);
  }

  public CpuUsage minus(CpuUsage other) {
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
