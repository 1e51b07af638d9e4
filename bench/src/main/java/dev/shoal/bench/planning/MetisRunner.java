package dev.shoal.bench.planning;

import dev.shoal.planner.model.ReadersByObject;
import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import it.unimi.dsi.fastutil.ints.IntArrayList;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The planner's rival. It builds the graph of request types, and has METIS's {@code gpmetis}
 * partition it.
 */
final class MetisRunner {
  private final StringBuilder rows = new StringBuilder();
  private long edgeEnds;

  /**
   * Builds the graph. The weight of an edge is the sum of both request types' reads of the objects
   * that they share.
   */
  private MetisRunner(Workload workload) {
    ReadersByObject readers =
        new ReadersByObject(workload, IntStream.range(0, workload.requests()).toArray());
    int[] weight = new int[workload.requests()];
    IntArrayList neighbours = new IntArrayList();
    for (int request = 0; request < workload.requests(); request++) {
      for (int entry = workload.firstEntry(request);
          entry < workload.firstEntry(request + 1);
          entry++) {
        int object = workload.object(entry);
        for (int position = readers.first(object);
            position < readers.first(object + 1);
            position++) {
          int other = readers.request(position);
          if (other != request) {
            if (weight[other] == 0) {
              neighbours.add(other);
            }
            weight[other] += (int) (workload.reads(entry) + readers.reads(position));
          }
        }
      }
      rows.append((long) workload.load(request));
      for (int i = 0; i < neighbours.size(); i++) {
        int other = neighbours.getInt(i);
        rows.append(' ').append(other + 1).append(' ').append(weight[other]);
        weight[other] = 0;
      }
      rows.append('\n');
      edgeEnds += neighbours.size();
      neighbours.clear();
    }
  }

  static long edges(Workload workload) {
    return new MetisRunner(workload).edgeEnds / 2;
  }

  static RouteTable routes(Workload workload, int nodes) throws IOException, InterruptedException {
    MetisRunner graph = new MetisRunner(workload);
    Path file = Files.createTempFile("requests", ".graph");
    Path parts = Path.of(file + ".part." + nodes);
    try {
      Files.writeString(
          file, workload.requests() + " " + graph.edgeEnds / 2 + " 011\n" + graph.rows);
      ProcessBuilder metis =
          new ProcessBuilder("gpmetis", "-ufactor=50", file.toString(), String.valueOf(nodes));
      if (metis.redirectOutput(ProcessBuilder.Redirect.DISCARD).start().waitFor() != 0) {
        throw new IOException("gpmetis refused the graph");
      }
      RouteTable routes = new RouteTable(workload.requests());
      List<String> lines = Files.readAllLines(parts);
      for (int request = 0; request < routes.requests(); request++) {
        routes.set(request, new int[] {Integer.parseInt(lines.get(request))}, 1);
      }
      return routes;
    } finally {
      Files.deleteIfExists(file);
      Files.deleteIfExists(parts);
    }
  }
}
