package dev.shoal.protocol.pod;

/** The ports that programs listen on unless told otherwise. */
public final class Ports {
  /** The cache API, on a node or on a sidecar in a client pod. A node's peers and control too. */
  public static final int GRPC = 7400;

  public static final int MEMCACHED = 11211;
  public static final int NODE_ADMIN = 7401;
  public static final int ANALYZER_GRPC = 7410;
  public static final int ANALYZER_HTTP = 7411;
  public static final int ANALYZER_HAZELCAST = 7412;

  /** Takes requests from outside, and routes them. */
  public static final int SIDECAR_HTTP = 7480;

  /** Takes requests that another sidecar has routed, for the application beside this one. */
  public static final int SIDECAR_PEER = 7481;

  public static final int SIDECAR_ADMIN = 7482;

  private Ports() {}
}
