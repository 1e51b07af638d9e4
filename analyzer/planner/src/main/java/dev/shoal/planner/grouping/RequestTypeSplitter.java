package dev.shoal.planner.grouping;

import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import dev.shoal.planner.placement.PlacementCostModel;
import java.util.Arrays;

/**
 * Turns request types into the vertices of the finest level, splitting each heavy one into pieces
 * that go to different nodes. It also turns the groups of those pieces back into routes.
 */
final class RequestTypeSplitter {
  private final Workload workload;
  private final int[] firstPiece;

  /**
   * Splits each request type into equal pieces with a load of at most {@code maxLoad}, but never
   * into more pieces than there are groups.
   */
  RequestTypeSplitter(Workload workload, int groups, double maxLoad) {
    this.workload = workload;
    firstPiece = new int[workload.requests() + 1];
    for (int request = 0; request < workload.requests(); request++) {
      double load = workload.load(request);
      int pieces = load == 0 ? 0 : Math.clamp((long) Math.ceil(load / maxLoad), 1, groups);
      firstPiece[request + 1] = firstPiece[request] + pieces;
    }
  }

  HypergraphLevel level(PlacementCostModel costModel) {
    int vertices = firstPiece[workload.requests()];
    int entries = 0;
    for (int request = 0; request < workload.requests(); request++) {
      entries += count(request) * (workload.firstEntry(request + 1) - workload.firstEntry(request));
    }
    int[] firstEntry = new int[vertices + 1];
    int[] object = new int[entries];
    float[] reads = new float[entries];
    double[] load = new double[vertices];
    int[] family = new int[vertices];
    int next = 0;
    for (int request = 0; request < workload.requests(); request++) {
      int pieces = count(request);
      for (int piece = firstPiece[request]; piece < firstPiece[request + 1]; piece++) {
        for (int entry = workload.firstEntry(request);
            entry < workload.firstEntry(request + 1);
            entry++) {
          object[next] = workload.object(entry);
          reads[next++] = workload.reads(entry) / pieces;
        }
        firstEntry[piece + 1] = next;
        load[piece] = workload.load(request) / pieces;
        family[piece] = pieces == 1 ? HypergraphLevel.NO_FAMILY : request;
      }
    }
    return new HypergraphLevel(costModel, firstEntry, object, reads, load, family);
  }

  /**
   * Returns each piece's group under the routes. It is {@link GroupingState#NONE} for the pieces
   * beyond the nodes that their route names.
   */
  int[] groupsUnder(RouteTable routes) {
    int[] groupOf = new int[firstPiece[workload.requests()]];
    Arrays.fill(groupOf, GroupingState.NONE);
    for (int request = 0; request < workload.requests(); request++) {
      for (int rank = 0; rank < Math.min(count(request), routes.split(request)); rank++) {
        groupOf[firstPiece[request] + rank] = routes.node(request, rank);
      }
    }
    return groupOf;
  }

  RouteTable routes(int[] groupOf) {
    RouteTable routes = new RouteTable(workload.requests());
    for (int request = 0; request < workload.requests(); request++) {
      int[] groups = Arrays.copyOfRange(groupOf, firstPiece[request], firstPiece[request + 1]);
      routes.set(request, groups, groups.length);
    }
    return routes;
  }

  private int count(int request) {
    return firstPiece[request + 1] - firstPiece[request];
  }
}
