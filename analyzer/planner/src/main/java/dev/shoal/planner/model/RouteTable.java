package dev.shoal.planner.model;

import java.util.Arrays;

/**
 * For each request type, a ranked list of distinct nodes, which may be empty. The first {@link
 * #split} nodes of a list share its traffic evenly, and the rest take the requests that spill when
 * those are busy.
 */
public final class RouteTable {
  private static final int[] NO_NODES = {};

  private final int[][] ranked;
  private final int[] split;

  /** Starts with no request type routed. */
  public RouteTable(int requests) {
    ranked = new int[requests][];
    split = new int[requests];
    Arrays.fill(ranked, NO_NODES);
  }

  public void set(int request, int[] nodes, int splitOver) {
    ranked[request] = nodes.clone();
    split[request] = splitOver;
  }

  public int requests() {
    return split.length;
  }

  public boolean isEmpty() {
    return Arrays.stream(split).allMatch(nodes -> nodes == 0);
  }

  /** How many nodes share the request type's traffic, or 0 if it has no route. */
  public int split(int request) {
    return split[request];
  }

  public int node(int request, int rank) {
    return ranked[request][rank];
  }

  public int[] ranked(int request) {
    return ranked[request].clone();
  }

  /** The nodes that share the request type's traffic. */
  public int[] sharing(int request) {
    return Arrays.copyOf(ranked[request], split[request]);
  }

  /** The same routes, with each node {@code n} replaced by {@code renumbered[n]}. */
  public RouteTable renumber(int[] renumbered) {
    RouteTable routes = new RouteTable(requests());
    for (int request = 0; request < requests(); request++) {
      int[] nodes = Arrays.stream(ranked[request]).map(node -> renumbered[node]).toArray();
      routes.set(request, nodes, split[request]);
    }
    return routes;
  }
}
