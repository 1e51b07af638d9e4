package dev.shoal.planner.papers;

import dev.shoal.planner.model.Workload;
import java.util.Arrays;

/**
 * The graph of Curino, Jones, Zhang and Madden, <i>Schism: a Workload-Driven Approach to Database
 * Replication and Partitioning</i> (VLDB 2010), as section 4.6 of Asad's thesis uses it. An object
 * is a star: a centre, and a replica vertex for each request type that reads it. A replication edge
 * joins each replica to the centre, and weighs the object's writes. The replicas of one request
 * type form a clique, whose edges weigh the requests that read both ends. A cut thus either copies
 * an object and pays for its writes, or keeps it in one place and pays for reads from elsewhere.
 *
 * <p>It departs from the paper in three ways:
 *
 * <ul>
 *   <li>Only counts are sampled, so the smaller of two objects' reads stands in for the requests
 *       that read both. Writes belong to no request type, and have no replica vertices.
 *   <li>Filling a copy counts as one write. Without that, nothing would keep the readers of an
 *       unwritten object together.
 *   <li>A clique of over {@link #MAX_CLIQUE_NEIGHBOURS} is sampled, by edges that are heavier to
 *       make up for it.
 * </ul>
 *
 * <p>A replica has the number of its entry in the workload, and the centres follow.
 */
final class SchismReplicaGraph implements ImplicitGraph {
  private static final int NONE = -1;
  private static final double FILL_WRITES = 1;

  /**
   * A replica weighs its reads. A centre weighs this share of its replicas, because the partitioner
   * rates a cluster by its edges over its weight, and could not tell weightless ones apart.
   */
  private static final float CENTRE_SHARE = 0.01f;

  private final Workload workload;
  private final int[] requestOf;
  private final float[] centreWeights;

  /** An object's replicas form a linked list. */
  private final int[] firstReplica;

  private final int[] nextReplica;

  SchismReplicaGraph(Workload workload) {
    this.workload = workload;
    requestOf = new int[workload.entries()];
    for (int request = 0; request < workload.requests(); request++) {
      Arrays.fill(
          requestOf, workload.firstEntry(request), workload.firstEntry(request + 1), request);
    }
    centreWeights = new float[workload.objects()];
    firstReplica = new int[workload.objects()];
    nextReplica = new int[workload.entries()];
    Arrays.fill(firstReplica, NONE);
    for (int replica = 0; replica < workload.entries(); replica++) {
      int object = workload.object(replica);
      centreWeights[object] += CENTRE_SHARE * workload.reads(replica);
      nextReplica[replica] = firstReplica[object];
      firstReplica[object] = replica;
    }
  }

  @Override
  public int vertices() {
    return workload.entries() + workload.objects();
  }

  @Override
  public double weight(int vertex) {
    return isReplica(vertex) ? workload.reads(vertex) : centreWeights[vertex - workload.entries()];
  }

  @Override
  public void forEachEdge(int vertex, EdgeVisitor visitor) {
    if (isReplica(vertex)) {
      int object = workload.object(vertex);
      visitor.visit(centreOf(object), workload.writes(object) + FILL_WRITES);
      forEachCliqueEdge(vertex, visitor);
      return;
    }
    int object = vertex - workload.entries();
    for (int replica = firstReplica[object]; replica != NONE; replica = nextReplica[replica]) {
      visitor.visit(replica, workload.writes(object) + FILL_WRITES);
    }
  }

  /**
   * Returns each vertex's part. Every replica is first merged with its clique or with its centre,
   * whichever pulls harder, and is free to move alone again once the merged graph has been cut.
   */
  int[] cut(int parts) {
    ClusteredGraph merged = new ClusteredGraph(this, labelsOfHeavierSides());
    int[] partOf = merged.project(BoundedMinCut.ofGraph(merged, parts));
    BoundedMinCut.refine(this, partOf, parts);
    return partOf;
  }

  /** Adds the reads of each of the object's replicas to the part that the replica is in. */
  void addReadsByPart(int object, int[] partOf, SparseSums reads) {
    for (int replica = firstReplica[object]; replica != NONE; replica = nextReplica[replica]) {
      reads.add(partOf[replica], workload.reads(replica));
    }
  }

  private int[] labelsOfHeavierSides() {
    int[] labels = new int[vertices()];
    Arrays.setAll(labels, vertex -> vertex);
    double[] cliqueWeight = new double[1];
    for (int replica = 0; replica < workload.entries(); replica++) {
      int object = workload.object(replica);
      int clique = workload.firstEntry(requestOf[replica]);
      cliqueWeight[0] = 0;
      forEachCliqueEdge(replica, (_, weight) -> cliqueWeight[0] += weight);
      labels[replica] = workload.writes(object) > cliqueWeight[0] ? centreOf(object) : clique;
      if (firstReplica[object] == replica && nextReplica[replica] == NONE) {
        // An object with one reader has no reason to be anywhere else.
        labels[replica] = clique;
        labels[centreOf(object)] = clique;
      }
    }
    return labels;
  }

  private void forEachCliqueEdge(int replica, EdgeVisitor visitor) {
    int first = workload.firstEntry(requestOf[replica]);
    int end = workload.firstEntry(requestOf[replica] + 1);
    int stride = Math.ceilDiv(end - first, MAX_CLIQUE_NEIGHBOURS);
    for (int other = first + replica % stride; other < end; other += stride) {
      if (other != replica) {
        visitor.visit(other, stride * Math.min(workload.reads(replica), workload.reads(other)));
      }
    }
  }

  private boolean isReplica(int vertex) {
    return vertex < workload.entries();
  }

  private int centreOf(int object) {
    return workload.entries() + object;
  }
}
