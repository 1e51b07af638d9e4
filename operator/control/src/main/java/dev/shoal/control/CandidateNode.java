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
 */
public record CandidateNode(String name, String grpcAddress, String httpAddress, boolean wanted) {}
