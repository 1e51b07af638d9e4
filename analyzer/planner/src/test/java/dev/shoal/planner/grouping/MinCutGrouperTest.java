package dev.shoal.planner.grouping;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class MinCutGrouperTest {
  @Test
  void cutsALongGridAcrossItsShortSide() {
    int width = 12;
    int vertices = width * 80;
    double[] weights = new double[vertices];
    Arrays.fill(weights, 1);
    List<int[]> edges = new ArrayList<>();
    for (int vertex = 0; vertex < vertices; vertex++) {
      if (vertex % width > 0) {
        edges.add(new int[] {vertex - 1, vertex});
      }
      if (vertex >= width) {
        edges.add(new int[] {vertex - width, vertex});
      }
    }
    MinCutGrouper grid = new MinCutGrouper(weights);
    edges.forEach(edge -> grid.addEdge(1, edge));

    int[] partOf = grid.cut(2, 1.04, 1);

    assertThat(edges).filteredOn(edge -> partOf[edge[0]] != partOf[edge[1]]).hasSize(width);
    assertThat(Arrays.stream(partOf).average().orElseThrow()).isBetween(0.48, 0.52);
  }

  @Test
  void cutsTheLightEdgeOfTwo() {
    MinCutGrouper graph = new MinCutGrouper(new double[] {1, 1, 1, 1});
    graph.addEdge(10, 0, 3);
    graph.addEdge(1, 0, 1, 2);

    int[] partOf = graph.cut(2, 1.04, 1);

    assertThat(partOf[0]).isEqualTo(partOf[3]).isNotEqualTo(partOf[1]);
  }
}
