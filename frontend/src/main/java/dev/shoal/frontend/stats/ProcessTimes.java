package dev.shoal.frontend.stats;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import com.google.common.base.Splitter;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;

/** How long this process has run, and the CPU time that it has used. */
public record ProcessTimes(long uptimeSeconds, double userSeconds, double systemSeconds) {
  private static final Path STAT = Path.of("/proc/self/stat");
  private static final double TICKS_PER_SECOND = 100;

  /**
   * The place of the user time among the fields that follow the command's name. The system time is
   * next.
   */
  private static final int USER_TICKS_FIELD = 11;

  public static ProcessTimes now() {
    long uptime = ManagementFactory.getRuntimeMXBean().getUptime() / 1000;
    try {
      String stat = Files.readString(STAT, ISO_8859_1);
      List<String> fields = Splitter.on(' ').splitToList(stat.substring(stat.lastIndexOf(')') + 2));
      return new ProcessTimes(
          uptime,
          Long.parseLong(fields.get(USER_TICKS_FIELD)) / TICKS_PER_SECOND,
          Long.parseLong(fields.get(USER_TICKS_FIELD + 1)) / TICKS_PER_SECOND);
    } catch (IOException notLinux) {
      // Other systems tell Java only the sum of the two.
      Duration total = ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO);
      return new ProcessTimes(uptime, total.toMillis() / 1000.0, 0);
    }
  }

  /** Formats seconds with six decimals, as both protocols report them. */
  public static String format(double seconds) {
    return String.format(Locale.ROOT, "%.6f", seconds);
  }
}
