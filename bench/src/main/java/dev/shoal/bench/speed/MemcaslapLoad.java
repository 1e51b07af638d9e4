package dev.shoal.bench.speed;

import dev.shoal.launcher.ChildProcess;
import dev.shoal.launcher.ChildProcesses;
import dev.shoal.launcher.FreePorts;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Drives a memcached port with memcaslap, the load generator of libmemcached, from one thread and
 * 32 connections. Each turn is a new process, which reads only keys that it has set.
 */
final class MemcaslapLoad implements LoadGenerator {
  /** What one run of memcaslap printed. */
  record Report(long keys, MissCounts misses) {
    static Report parse(String output) throws IOException {
      long missed = figure(output, "get_misses");
      return new Report(
          figure(output, "Ops"), new MissCounts(figure(output, "cmd_get"), missed, missed));
    }

    private static long figure(String output, String name) throws IOException {
      Matcher matcher = Pattern.compile("\\b" + name + ": (\\d+)").matcher(output);
      if (!matcher.find()) {
        throw new IOException(
            "memcaslap printed no " + name + ": " + output.strip().lines().findFirst().orElse(""));
      }
      return Long.parseLong(matcher.group(1));
    }
  }

  private final ServerProcess server;
  private final int keysPerGet;
  private final int setPercent;
  private MissCounts misses = MissCounts.NONE;

  MemcaslapLoad(ServerProcess server, int keysPerGet, int setPercent) {
    this.server = server;
    this.keysPerGet = keysPerGet;
    this.setPercent = setPercent;
  }

  @Override
  public long run(Duration length) throws IOException {
    try (ChildProcesses children = ChildProcesses.open()) {
      Path settings = Files.writeString(children.scratch().resolve("mix"), settings(setPercent));
      ChildProcess memcaslap =
          children.start(
              "memcaslap",
              List.of(
                  "memcaslap",
                  "--servers=" + FreePorts.address(server.port()),
                  "--threads=1",
                  "--concurrency=32",
                  "--time=" + length.toSeconds() + "s",
                  "--division=" + keysPerGet,
                  "--cfg_cmd=" + settings));
      ServerProcess.await("memcaslap to end", length, () -> !memcaslap.isAlive());
      Report report = Report.parse(Files.readString(memcaslap.log(), StandardCharsets.ISO_8859_1));
      misses = misses.plus(report.misses());
      return report.keys();
    }
  }

  MissCounts misses() {
    return misses;
  }

  /** In memcaslap's file, a size is a range with its share, command 0 is set and 1 is get. */
  static String settings(int setPercent) {
    return String.format(
        Locale.ROOT,
        "key\n%1$d %1$d 1\nvalue\n%2$d %2$d 1\ncmd\n0 %3$.2f\n1 %4$.2f\n",
        ZipfWorkload.KEY_BYTES,
        ZipfWorkload.VALUE_BYTES,
        setPercent / 100.0,
        1 - setPercent / 100.0);
  }
}
