package dev.shoal.planner.grouping;

import dev.shoal.planner.model.RouteTable;
import dev.shoal.planner.model.Workload;
import dev.shoal.planner.placement.ObjectDemand;
import java.util.Arrays;

/** Cuts request types into the vertices of the finest level, and joins their groups into routes. */
final class RequestTypeSplitter {
  private final Workload workload;
  private final int[] firstPiece;

  /**
   * A request type is cut into equal pieces of at most {@code heaviest}, but one a group at most.
   */
  RequestTypeSplitter(Workload workload, int groups, double heaviest) {
    this.workload = workload;
    firstPiece = new int[workload.requests() + 1];
    for (int request = 0; request < workload.requests(); request++) {
      double load = workload.load(request);
      int pieces = load == 0 ? 0 : Math.clamp((long) Math.ceil(load / heaviest), 1, groups);
      firstPiece[request + 1] = firstPiece[request] + pieces;
    }
  }

  HypergraphLevel level(ObjectDemand demand) {
    int vertices = firstPiece[workload.requests()];
    int pins = 0;
    for (int request = 0; request < workload.requests(); request++) {
      pins += count(request) * (workload.firstPin(request + 1) - workload.firstPin(request));
    }
    int[] firstPin = new int[vertices + 1];
    int[] object = new int[pins];
    float[] reads = new float[pins];
    double[] load = new double[vertices];
    int[] family = new int[vertices];
    int next = 0;
    for (int request = 0; request < workload.requests(); request++) {
      int pieces = count(request);
      for (int piece = firstPiece[request]; piece < firstPiece[request + 1]; piece++) {
        for (int pin = workload.firstPin(request); pin < workload.firstPin(request + 1); pin++) {
          object[next] = workload.object(pin);
          reads[next++] = workload.reads(pin) / pieces;
        }
        firstPin[piece + 1] = next;
        load[piece] = workload.load(request) / pieces;
        family[piece] = pieces == 1 ? HypergraphLevel.NO_FAMILY : request;
      }
    }
    return new HypergraphLevel(demand, firstPin, object, reads, load, family);
  }

  /** Each piece's group under the routes, or {@link GroupingState#NONE} where they name too few. */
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
