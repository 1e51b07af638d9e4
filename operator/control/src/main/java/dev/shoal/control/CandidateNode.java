package dev.shoal.control;

/**
 * A cache node that may be running. Fleet control takes a node's absence from {@link DesiredFleet}
 * as proof that its process has ended, and stops waiting for it. So a pod that is terminating or
 * unreachable must stay listed, as not wanted.
 *
 * @param name the node's name, as given to its {@code --name}
 * @param grpcAddress its gRPC port, as host:port
 * @param httpAddress where sidecars send its HTTP requests, or empty while none can be served
 * @param wanted false to have it drained
 * @param zone the zone of its machine, or empty if that is not known
 * @param revision for an attached node, what its pod has in common with those that may serve its
 *     HTTP requests, such as the name of their ReplicaSet
 */
public record CandidateNode(
    String name,
    String grpcAddress,
    String httpAddress,
    boolean wanted,
    String zone,
    String revision) {
  /** A candidate for membership in no known zone. */
  public CandidateNode(String name, String grpcAddress, String httpAddress, boolean wanted) {
    this(name, grpcAddress, httpAddress, wanted, "", "");
  }
}
