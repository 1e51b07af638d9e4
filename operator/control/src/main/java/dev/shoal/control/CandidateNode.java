package dev.shoal.control;

/**
 * A cache node that may be running. Leaving one out of {@link DesiredFleet} is the word that its
 * process is gone, so a pod that is terminating or unreachable stays listed, as not wanted.
 *
 * @param name the node's name, as given to its {@code --name}
 * @param grpcAddress its gRPC port, as host:port
 * @param httpAddress where sidecars send its HTTP requests, or empty while none can be served
 * @param wanted false to have it drained
 */
public record CandidateNode(String name, String grpcAddress, String httpAddress, boolean wanted) {}
