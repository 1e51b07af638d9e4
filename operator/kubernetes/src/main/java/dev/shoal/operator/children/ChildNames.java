package dev.shoal.operator.children;

import dev.shoal.crds.cluster.CacheCluster;
import dev.shoal.crds.cluster.CacheClusterSpec;
import dev.shoal.protocol.pod.Listener;
import dev.shoal.runtime.tls.CertificateRole;
import dev.shoal.runtime.tls.CertificateSubject;

/** What the children of one CacheCluster are called. */
public record ChildNames(String cluster, String namespace) {
  public static final String NODE_CONTAINER = "cache-node";
  public static final String SIDECAR_CONTAINER = "lb-sidecar";
  public static final String APPLICATION_CONTAINER = "application";

  public static ChildNames of(CacheCluster cluster) {
    return new ChildNames(cluster.getMetadata().getName(), cluster.getMetadata().getNamespace());
  }

  /** The headless Service of the fleet pods. */
  String nodes() {
    return cluster + "-nodes";
  }

  public String analyzer() {
    return cluster + "-analyzer";
  }

  /** The headless Service by which analyzer pods find each other. */
  String analyzerPeers() {
    return cluster + "-analyzers";
  }

  /** The ConfigMap in which fleet control stores its state. */
  public String view() {
    return cluster + "-view";
  }

  /** The Secret with the authority's key, which no pod mounts. */
  public String authoritySecret() {
    return cluster + "-authority";
  }

  public String secretOf(CertificateRole role) {
    return cluster + "-" + role.word() + "-tls";
  }

  public CertificateSubject subjectOf(CertificateRole role) {
    return new CertificateSubject(namespace + "/" + cluster, role);
  }

  public String plan(int number) {
    return cluster + "-" + number;
  }

  public String analyzerAddress() {
    return host(analyzer()) + ":" + Listener.ANALYZER_GRPC.defaultPort();
  }

  /** The cache API of whichever fleet pods are ready. */
  String nodesAddress() {
    return host(nodes()) + ":" + Listener.CACHE_GRPC.defaultPort();
  }

  public String cacheAddress(CacheClusterSpec spec) {
    return host(spec.application() == null ? cluster : nodes())
        + ":"
        + Listener.CACHE_GRPC.defaultPort();
  }

  /** Leaves the cluster's domain to the resolver's search path, so that any domain works. */
  String host(String service) {
    return service + "." + namespace + ".svc";
  }
}
