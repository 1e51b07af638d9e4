package dev.shoal.bench.papers;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.JsonObject;
import dev.shoal.bench.papers.ThesisTraffic.TraceLine;
import dev.shoal.bench.testbed.BenchEnvironment;
import dev.shoal.launcher.JavaCommand;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** A generated trace in a temporary file, on which {@code shoal simulate} can be run. */
final class SimulatedTrace implements AutoCloseable {
  private static final int REQUESTS = 20_000;
  private static final Gson JSON = new Gson();

  /** A run is so short that the optimising compiler would cost more than it saves. */
  private static final List<String> JVM_FLAGS =
      List.of("-XX:+UseSerialGC", "-XX:TieredStopAtLevel=1");

  private final Path file;
  private final long objects;

  SimulatedTrace(ThesisTraffic traffic) throws IOException {
    List<TraceLine> lines = traffic.take(REQUESTS);
    objects = lines.stream().flatMap(line -> line.reads().stream()).distinct().count();
    file = Files.createTempFile("shoal-papers-", ".jsonl");
    Files.write(file, lines.stream().map(JSON::toJson).toList());
  }

  /**
   * Returns a table's cell, with the cost and the share of local hits.
   *
   * @param room the fleet's capacity over the number of objects that the trace reads
   */
  String simulate(double room, String strategy, String replication, String placement)
      throws IOException, InterruptedException {
    JavaCommand command =
        BenchEnvironment.INSTALLATION
            .program("shoal-cli.jar")
            .plusJvmFlags(JVM_FLAGS)
            .plusArguments(
                List.of(
                    "simulate",
                    file.toString(),
                    "--nodes=" + ThesisTraffic.NODES,
                    "--capacity-items=" + Math.round(room * (double) objects / ThesisTraffic.NODES),
                    "--strategy=" + strategy,
                    "--replication=" + replication,
                    "--placement=" + placement,
                    "--json"));
    Path log = BenchEnvironment.logFile("simulate");
    Process process = new ProcessBuilder(command.toList()).redirectError(log.toFile()).start();
    byte[] output = process.getInputStream().readAllBytes();
    if (process.waitFor() != 0) {
      throw new IOException("shoal simulate failed: " + Files.readString(log).strip());
    }
    JsonObject figures = JSON.fromJson(new String(output, UTF_8), JsonObject.class);
    return "%.3f (%.1f%%)"
        .formatted(figures.get("cost").getAsDouble(), 100 * figures.get("local").getAsDouble());
  }

  @Override
  public void close() throws IOException {
    Files.delete(file);
  }
}
